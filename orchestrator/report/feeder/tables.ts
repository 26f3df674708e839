import { argMax, sum } from '../../../agents/common/numbers.js';
import { formatAmount, formatShare } from '../../results/amounts.js';
import type { PowerFlowResult } from '../../results/network.js';
import { feederNotes } from '../../results/notes.js';
import { outcomesOf, type Result } from '../../results/result.js';
import { OUTCOME_TITLES } from '../comparison.js';
import { alignColumns } from '../terminal.js';

/** Empty if there is no feeder, or its flows are unknown. */
export function feederTable(result: Result): string[][] {
  const shown = outcomesOf(result).flatMap(([name, { network, vpps }]) =>
    network && name !== 'incentiveOnly' ? [{ name, vpps, ...network }] : [],
  );
  if (shown.length === 0) return [];
  const line = (label: string, textOf: (outcome: (typeof shown)[number]) => string): string[] => [
    label,
    ...shown.map(textOf),
  ];
  const over = (values: (number | null)[], textOf: (known: number[]) => string): string => {
    const known = values.filter((value) => value !== null);
    return known.length === 0
      ? 'no solution'
      : textOf(known) + (known.length < values.length ? ' where solved' : '');
  };
  return [
    ['The feeder', ...shown.map(({ name }) => OUTCOME_TITLES[name])],
    line('Violated steps', ({ violatedSteps }) => String(violatedSteps)),
    line('Lowest voltage, per unit', ({ minVoltage }) =>
      over(minVoltage, (known) => Math.min(...known).toFixed(4)),
    ),
    line('Highest voltage, per unit', ({ maxVoltage }) =>
      over(maxVoltage, (known) => Math.max(...known).toFixed(4)),
    ),
    ...(result.network?.hasRatings
      ? [
          line('Highest loading', ({ maxLoading }) =>
            over(maxLoading, (known) => formatShare(Math.max(...known))),
          ),
        ]
      : []),
    line('Losses, MWh', ({ losses }) =>
      over(losses, (known) => formatAmount((sum(known) * result.stepMinutes) / 60)),
    ),
    line(`Cost of the VPPs' added losses, ${result.currency}`, ({ lossCost }) => formatAmount(lossCost)),
    ...(shown.some(({ vpps }) => vpps.some(({ limitExcess }) => limitExcess))
      ? [
          line("Beyond the DSO's limits, MWh", ({ vpps }) =>
            formatAmount(sum(vpps.map(({ limitExcess = 0 }) => limitExcess))),
          ),
        ]
      : []),
  ];
}

export function limitsNotes({ network, currency, baselineSheet }: Result): string[] {
  if (network?.costOfLimits === undefined) return [];
  const effort = network.congestionPrices
    ? ` Finding them took ${network.exchanges} exchanges, which are no rounds.`
    : '';
  return [
    `${baselineSheet ? "Under the baseline's sheet" : "At the grid's prices"}, the limits cost the fleet ${formatAmount(network.costOfLimits)} ${currency}.${effort}`,
  ];
}

export function summarizeFeeder(result: Result): string {
  const table = feederTable(result);
  return [
    table.length > 0 && alignColumns(table),
    [...limitsNotes(result), ...feederNotes(result)].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function summarizePowerFlow({ buses, voltage, losses }: PowerFlowResult): string {
  const table = alignColumns([
    ['Bus', 'Voltage, per unit'],
    ...buses.map((id, k) => [String(id), voltage[k].toFixed(6)]),
  ]);
  const lowest = argMax(voltage.map((value) => -value));
  return `${table}\n\nThe lowest voltage is ${voltage[lowest].toFixed(6)}, at bus ${buses[lowest]}. The losses are ${losses.toFixed(6)} MW.`;
}
