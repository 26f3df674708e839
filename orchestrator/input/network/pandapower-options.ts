import { z } from 'zod';
import { InputError } from '../../../protocol/errors.js';
import { type Net, notModelled } from './pandapower-tables.js';

/** These steer pandapower's solver, or concern only what is refused anyway. */
const WITHOUT_EFFECT = [
  ...['algorithm', 'max_iteration', 'tolerance_mva', 'check_connectivity', 'recycle'],
  ...['init', 'init_vm_pu', 'init_va_degree', 'init_results'],
  ...['numba', 'lightsim2grid', 'use_umfpack', 'permc_spec', 'v_debug', 'only_v_results'],
  ...['copy_constraints_to_ppc', 'delta', 'delta_q', 'run_control', 'trafo3w_losses'],
  ...['tdpf_delay_s', 'tdpf_update_r_theta'],
];

/** Python takes any value as true or false. */
const flag = (fallback: boolean): z.ZodType<boolean> => z.coerce.boolean().default(fallback);
const off = flag(false).refine((isOn) => !isOn);

/** The values that are modelled, with pandapower's defaults. */
const optionsSchema = z.strictObject({
  calculate_voltage_angles: flag(true),
  neglect_open_switch_branches: flag(false),
  switch_rx_ratio: z.number().min(0).default(2),
  trafo_loading: z.enum(['current', 'power']).default('current'),
  voltage_depend_loads: flag(true),
  trafo_model: z.literal('t').optional(),
  mode: z.literal('pf').optional(),
  ac: flag(true).refine((isOn) => isOn),
  enforce_p_lims: off,
  enforce_q_lims: off,
  consider_line_temperature: off,
  distributed_slack: off,
  tdpf: off,
});
export type FlowOptions = z.infer<typeof optionsSchema>;

/** The file's `user_pf_options`. One that is unknown could change the flows, and so is refused too. */
export function readOptions({ settings }: Net): FlowOptions {
  const given = settings.user_pf_options ?? {};
  if (typeof given !== 'object') throw new InputError('its user_pf_options are no dictionary. Remove them');
  const { data, error } = optionsSchema.safeParse(
    Object.fromEntries(Object.entries(given).filter(([name]) => !WITHOUT_EFFECT.includes(name))),
  );
  if (data) return data;
  const names = error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys' ? issue.keys : issue.path,
  );
  throw notModelled(`the power flow option ${names.join(', ')}. Remove that from user_pf_options`);
}
