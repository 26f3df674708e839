import { writeTemporary } from './cli.js';
import { smallScenario } from './scenarios.js';

/** A MATPOWER case on 10 MVA. Buses are `[id, MW, Mvar]` after the slack 1; branches `[from, to, r, x, rating]`. */
export function matpowerText(buses, branches, more = '') {
  const rows = (list) => list.map((row) => row.join(' ')).join(';\n');
  return `function mpc = made_up
mpc.baseMVA = 10;
mpc.bus = [${rows([[1, 0, 0], ...buses].map(([id, p, q]) => [id, id === 1 ? 3 : 1, p, q, 0, 0, 1, 1, 0, 20, 1, 1.05, 0.95]))}];
mpc.gen = [1 0 0 9 -9 1 10 1];
mpc.branch = [${rows(branches.map(([from, to, r, x, rating = 0]) => [from, to, r, x, 0, rating, 0, 0, 0, 0, 1]))}];
${more}`;
}

export const matpowerFile = (...parts) => writeTemporary(matpowerText(...parts), 'case.m');

/** `tables` has each table's rows by their index. */
export function pandapowerFile(tables, settings = {}) {
  const frames = Object.entries(tables).map(([name, rows]) => {
    const columns = [...new Set(Object.values(rows).flatMap(Object.keys))];
    const data = Object.values(rows).map((row) => columns.map((column) => row[column] ?? null));
    return [
      name,
      {
        _class: 'DataFrame',
        _object: JSON.stringify({ columns, index: Object.keys(rows).map(Number), data }),
      },
    ];
  });
  return writeTemporary(
    { _object: { version: '2.14.0', sn_mva: 10, f_hz: 50, ...settings, ...Object.fromEntries(frames) } },
    'net.json',
  );
}

/** The small scenario on a fork, whose far ends its VPPs overload. */
export function smallOnFeeder(options) {
  const document = smallScenario(options);
  const file = matpowerFile(
    [
      [2, 0.5, 0.1],
      [3, 0.2, 0],
      [4, 0.2, 0],
    ],
    [
      [1, 2, 0.05, 0.05],
      [2, 3, 0.13, 0.1],
      [2, 4, 0.1, 0.1, 2.5],
    ],
  );
  return {
    ...document,
    network: { file },
    vpps: document.vpps.map((vpp, i) => ({ ...vpp, bus: [3, 4, 2][i] })),
  };
}
