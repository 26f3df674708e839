import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder, readJson, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { assertClose, assertWithin } from '../support/close.js';

const DATES = ['2024-06-03', '2024-06-04', '2024-06-05'];
const PERIOD = ['--from', DATES[0], '--to', DATES[2], '--hosts', 1];
const column = (name, scale) => ({ file: join(ROOT, 'examples/data-center/week.csv'), column: name, scale });
const site = (id, coupling) => ({
  id,
  wind: column('Wind', 0.2),
  dataCenter: {
    id: `${id}-racks`,
    coupling,
    billing: 'once',
    powerAtFullCpu: 3,
    maxUtilization: 0.9,
    workload: { arrivals: column('CPU'), flexibleShare: 0.5, maxDelayHours: 6 },
    tasks: [{ cpu: 0.1, hours: 2, from: '22:00', to: '03:00' }],
  },
});
const file = writeTemporary({
  version: 1,
  timeZone: 'Europe/Berlin',
  carryOver: true,
  grid: { buyPrice: column('Price'), sellPrice: column('Price'), carbon: column('Carbon') },
  dso: { objective: 'peak', rounds: 3, sheet: { fee: 20, peakCharge: { min: 0, max: 30 } } },
  uncertainty: { samples: 2 },
  vpps: [
    site('open', 'joint'),
    site('closed', 'incentive'),
    { id: 'mill', deferrable: { demand: column('Wind'), maxDelayHours: 30 } },
  ],
});
const out = newFolder();
await succeed('run', file, '--out', out, ...PERIOD);
const days = DATES.map((date) => readJson(out, date, 'result.json'));

test('under a sheet, work waits across midnight, never too long, and is all done in the end', () => {
  const ofTrace = ({ dataCenter: { work } }) => [work.arrivals, work.served, work.backlog, 0.5, 6];
  const ofLoad = (vpp) => [vpp.deferrableDemand, vpp.deferrable, vpp.deferrableBacklog, 1, 30];
  for (const name of ['baseline', 'optimized']) {
    for (const [i, listsOf] of [ofTrace, ofTrace, ofLoad].entries()) {
      const lists = days.map((day) => listsOf(day[name].vpps[i]));
      const [arrivals, served, reported] = [0, 1, 2].map((k) => lists.flatMap((day) => day[k]));
      const [share, delay] = lists[0].slice(3);
      let backlog = 0;
      arrivals.forEach((arrived, t) => {
        backlog += arrived - served[t];
        const allowed = share * arrivals.slice(Math.max(0, t + 1 - delay), t + 1).reduce((a, b) => a + b);
        assertWithin(backlog, 0, allowed, 1e-5, `the backlog of VPP ${i} in hour ${t}`);
        assertClose(reported[t], backlog, 1e-5);
      });
      assertClose(backlog, 0, 1e-5);
      assert.ok(reported[23] + reported[47] > 0.1, `VPP ${i} leaves work for the next day`);
    }
  }
});

test('emissions and the work reach the summary, the tables and the report', () => {
  const emissions = days.reduce((total, { optimized }) => total + optimized.emissions, 0);
  assertClose(readJson(out, 'summary.json').totals.optimized.emissions, emissions, 1e-9);
  const textOf = (...path) => readFileSync(join(out, ...path), 'utf8');
  assert.match(textOf('days.csv'), /^date,.*emissions/);
  assert.match(textOf('work.csv'), /^date,outcome,vpp,step,hour,arrivals,served,backlog,time\n/);
  for (const id of ['closed-trace-served', 'mill-deferrable-backlog', 'open-work-carbon'])
    assert.ok(textOf(DATES[1], 'report.html').includes(id), id);
  assert.doesNotMatch(textOf('private', DATES[1], 'dispatch-closed.json'), /arrivals|backlog/);
});

test("a data center's lost states are worked out again", () => {
  const copy = newFolder();
  cpSync(out, copy, { recursive: true });
  const journal = join(copy, DATES[2], 'rounds.jsonl');
  writeFileSync(journal, readFileSync(journal, 'utf8').replace(/[^\n]*\n$/, ''));
  rmSync(join(copy, 'private', 'ledger-closed-racks.states.jsonl'));
  return succeed('run', file, '--out', copy, '--resume', ...PERIOD).then(() =>
    assert.deepEqual(readJson(copy, DATES[2], 'result.json'), days[2]),
  );
});
