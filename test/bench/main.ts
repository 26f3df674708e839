// npm run bench -- [NAME...] [--reference FOLDER]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { benchAudit } from './audit.js';
import { benchBound } from './bound.js';
import { benchDevices } from './devices.js';
import { benchFactors } from './factors.js';
import { benchFeeder, benchLargeFeeder } from './feeder.js';
import { benchFeederSafety } from './feeder-safety.js';
import { benchFollowers } from './followers.js';
import { benchHardReplies } from './hard-replies.js';
import {
  benchAgainstRelease,
  benchLargeOpen,
  benchLargeSecureSum,
  benchMillion,
  benchSlurm,
} from './large-fleets.js';
import { benchNoise } from './noise.js';
import { benchCooperative, benchIncentive, benchPaper, benchSettled } from './objectives.js';
import { benchPeakCharge } from './peak-charge.js';
import { benchPeer } from './peer.js';
import { benchMonth, benchSheetYear, benchTenTimes } from './periods.js';
import { benchQp } from './qp.js';
import { benchRandomVpps } from './random-vpps.js';
import { benchMemory, benchStandIns } from './scale.js';
import { benchSearch, benchSearchTime, benchStart } from './search.js';
import { benchSheets } from './sheets.js';
import { benchEquilibrium, benchStrategy } from './strategy.js';
import { benchTables } from './tables.js';
import { benchWork } from './work.js';

const BENCHMARKS = {
  search: benchSearch,
  'search-time': benchSearchTime,
  cooperative: benchCooperative,
  settled: benchSettled,
  sheets: benchSheets,
  'sheet-year': benchSheetYear,
  month: benchMonth,
  'ten-times': benchTenTimes,
  bound: benchBound,
  audit: benchAudit,
  qp: benchQp,
  'random-vpps': benchRandomVpps,
  followers: benchFollowers,
  'hard-replies': benchHardReplies,
  'peak-charge': benchPeakCharge,
  peer: benchPeer,
  devices: benchDevices,
  work: benchWork,
  feeder: benchFeeder,
  'feeder-safety': benchFeederSafety,
  'large-feeder': benchLargeFeeder,
  start: benchStart,
  release: benchAgainstRelease,
  'large-open': benchLargeOpen,
  'large-secure-sum': benchLargeSecureSum,
  million: benchMillion,
  slurm: benchSlurm,
  noise: benchNoise,
  memory: benchMemory,
  'stand-ins': benchStandIns,
  tables: benchTables,
  paper: benchPaper,
  incentive: benchIncentive,
  factors: benchFactors,
  equilibrium: benchEquilibrium,
  strategy: benchStrategy,
};

const { values, positionals } = parseArgs({
  options: { reference: { type: 'string' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}`);
  process.exit(2);
}
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS))
  await BENCHMARKS[name](values.reference);
