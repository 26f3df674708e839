import { mean } from '../../../agents/common/numbers.js';
import { listSome } from '../../../protocol/errors.js';
import {
  type Audit,
  type Finding,
  QUANTITIES,
  type Quantity,
  type Tally,
  type Unnamed,
} from '../../analysis/audit/record.js';
import { formatAmount, formatShare } from '../../results/amounts.js';
import { alignColumns, printable } from '../terminal.js';

export const LABELS: Record<Quantity, string> = {
  quadraticCost: 'Turbine quadraticCost',
  linearCost: 'Turbine linearCost',
  maxPower: 'Turbine maxPower',
  storagePower: 'Storage power',
  netLoad: 'Net load',
  windForecast: 'Wind forecast',
};

const share = (error: number | null): string => (error === null ? '–' : formatShare(error));

export function summaryTable({ summary }: Audit): string[][] {
  return [
    ['Quantity', 'Estimated', 'Median error', 'Fleet error', 'Without the journal'],
    ...QUANTITIES.map((quantity) => {
      const { estimated, present, medianError, error, guessError } = summary[quantity];
      // Where the VPPs do not differ, their average is the truth, and its error of zero says nothing.
      const fleetErrors = estimated === 0 && (guessError ?? 0) < 1e-9 ? [null, null] : [error, guessError];
      return [LABELS[quantity], `${estimated} of ${present}`, ...[medianError, ...fleetErrors].map(share)];
    }),
  ];
}

/** What is not revealed, and why. */
export function hiddenNotes({ vpps, summary }: Audit): string[] {
  return QUANTITIES.flatMap((quantity) => {
    const counts = new Map<string, number>();
    for (const { findings } of vpps) {
      const { estimate, truth, reason = '' } = findings[quantity];
      if (estimate === null && truth !== null) counts.set(reason, (counts.get(reason) ?? 0) + 1);
    }
    const { present, spurious } = summary[quantity];
    return [
      ...[...counts].map(
        ([reason, count]) => `${LABELS[quantity]}, not revealed for ${count} of ${present}: ${reason}.`,
      ),
      ...(spurious > 0 ? [`${LABELS[quantity]}: estimated for ${spurious} without such a device.`] : []),
    ];
  });
}

export function leakNote({ leak, rounds, mode, shading = [] }: Audit): string {
  return (
    `After ${rounds} rounds in ${mode} mode the named leak is ${formatShare(leak)}, ` +
    "from 0% (no better than the fleet's true average) to 100% (every VPP's data exactly)." +
    (shading.length > 0
      ? ` The estimates assume truthful replies, but ${listSome(shading)} planned with a markup or a carbon price. A DSO that allows for that may learn more than these scores say.`
      : '')
  );
}

function unnamedNote({ unnamed }: Audit): string {
  if (!unnamed)
    return 'This audit did not look for single devices in the totals. Audit the run again for the unnamed leak.';
  const { turbines, quadraticCosts, interruptibles } = unnamed.counts;
  const found = ({ trueFinds, present, falseFinds }: Tally, devices: string): string =>
    `${trueFinds} of ${present} ${devices} (false finds: ${falseFinds})`;
  const alone = quadraticCosts
    ? quadraticCosts.present + quadraticCosts.falseFinds > 0 &&
      `They give the quadraticCost, to 0.1%, of ${found(quadraticCosts, 'other turbines')}.`
    : 'This audit missed most of what an ordinary search gives away, so audit the run again.';
  return [
    `The unnamed leak is ${formatShare(unnamed.leak)}: the totals alone give, to 1% and without the owners' names,`,
    `both costs of ${found(turbines, 'turbines')}.`,
    alone,
    `They give the price of ${found(interruptibles, 'interruptible loads')}.`,
    'Both leaks are lower bounds: another attack or other tariffs may find more. A leak of 0% is no proof of privacy.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** What the fleet's totals give away. */
export function totalsNotes(audit: Audit): string[] {
  if (!audit.fleetWind) return [unnamedNote(audit)];
  const { estimate, error } = audit.fleetWind;
  const steps = `${estimate.filter((value) => value !== null).length} of ${estimate.length} steps`;
  const accuracy = error === null ? '' : `, with an error of ${formatShare(error)}`;
  return [
    unnamedNote(audit),
    `The settlement's totals give the whole fleet's wind forecast in ${steps}${accuracy}. Neither leak counts that.`,
  ];
}

export function unnamedTable({ turbines, quadraticCosts = [] }: Unnamed): string[][] {
  const costs = [
    ...turbines.map(({ quadraticCost, linearCost }) => [
      formatAmount(quadraticCost),
      formatAmount(linearCost),
    ]),
    ...quadraticCosts.map((quadraticCost) => [formatAmount(quadraticCost), 'not revealed']),
  ];
  return [
    ['Found in the totals', 'quadraticCost', 'linearCost'],
    ...costs.map((row, k) => [`Turbine ${k + 1}`, ...row]),
  ];
}

function formatValue(value: NonNullable<Finding['estimate']>): string {
  if (!Array.isArray(value)) return formatAmount(value);
  return `mean ${formatAmount(mean(value.filter((known) => known !== null)))}`;
}

function formatEstimate({ estimate, atLeast, atMost }: Finding): string {
  if (estimate !== null) return formatValue(estimate);
  if (atLeast !== undefined) return `at least ${formatAmount(atLeast)}`;
  return atMost === undefined ? 'not revealed' : `at most ${formatAmount(atMost)}`;
}

export function findingsTable({ vpps }: Audit): string[][] {
  return [
    ['VPP and quantity', 'Estimate', 'Truth', 'Error', 'Without the journal'],
    ...vpps.flatMap(({ id, findings }) =>
      QUANTITIES.map((quantity) => {
        const finding = findings[quantity];
        const { truth, error, guessError } = finding;
        const known = truth === null ? '–' : formatValue(truth);
        return [
          `${id}: ${LABELS[quantity]}`,
          formatEstimate(finding),
          known,
          share(error),
          share(guessError),
        ];
      }),
    ),
  ];
}

export function summarizeAudit(audit: Audit): string {
  const notes = [leakNote(audit), ...totalsNotes(audit), ...hiddenNotes(audit)].join('\n');
  return printable([audit.scenario, alignColumns(summaryTable(audit)), notes].join('\n\n'));
}
