import { times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';

export const FEEDER_KINDS = ['radial', 'meshed', 'shared transformer', 'long lines', 'heavy export'];
const STEPS = 2;

/** A seeded network on 10 MVA with 2 to 10 VPPs, and the MW that each would like to trade in each step. */
export function randomFeeder(seed) {
  const random = randomStream('feeder', seed);
  const between = (least, most) => least + (most - least) * random();
  const below = (count) => Math.floor(random() * count);
  const kind = FEEDER_KINDS[seed % FEEDER_KINDS.length];
  const [isLong, isExporting] = [kind === 'long lines', kind === 'heavy export'];
  const hasTransformer = kind === 'shared transformer' || random() < 0.3;
  const size = isLong ? 3 + below(8) : 5 + below(26);
  const buses = times(size, (k) => {
    const load = k > 0 ? between(0, 3 / size) : 0;
    return {
      ids: [k + 1],
      load: [load, load * between(0, 0.5)],
      generation: [k > 0 && random() < 0.1 ? between(0, 1) : 0, 0],
      shunt: [0, k > 0 && random() < 0.1 ? between(0, 0.04) : 0],
      ...(k === 0 && { setVoltage: between(0.99, 1.04), slackAngle: 0 }),
    };
  });
  if (random() < 0.15) buses[2 + below(size - 2)].setVoltage = between(0.99, 1.02);
  const branch = (from, to, impedance, mva, ratio = 1) => ({
    from,
    to,
    impedance,
    shunts: times(2, () => [0, isLong ? 0.004 : 0]),
    ratio,
    shift: 0,
    ...(mva && { rating: { mva: [mva, mva], isCurrent: random() < 0.5 } }),
  });
  const line = (from, to) => {
    const r = isLong ? between(0.01, 0.06) : between(0.005, 0.08);
    const mva = random() < (isLong || isExporting ? 0.15 : 0.5) ? between(3, isLong ? 60 : 16) : 0;
    return branch(from, to, [r, r * (isLong ? between(2, 8) : between(0.4, 2.5))], mva);
  };
  const first = Number(hasTransformer);
  const branches = times(size - 1, (k) => {
    if (k === 0 && hasTransformer)
      return branch(0, 1, [0.003, between(0.04, 0.15)], between(10, 40), between(0.98, 1.02));
    return line(random() < 0.35 ? first : first + below(k + 1 - first), k + 1);
  });
  const ties = kind === 'meshed' || (kind !== 'radial' && random() < 0.25) ? 1 + below(4) : 0;
  for (let tie = 0; tie < ties; tie++) {
    const from = below(size);
    branches.push(line(from, (from + 1 + below(size - 1)) % size));
  }
  const wishes = times(2 + below(9), () => {
    const megawatts = between(0.2, isLong || isExporting ? 30 : 10);
    return times(STEPS, () => megawatts * between(-1, isExporting ? 0.1 : 0.6));
  });
  const network = {
    feeder: { baseMva: 10, buses, branches },
    buses: wishes.map(() => 2 + below(size - 1)),
    loadScale: times(STEPS, () => between(0.1, 1.2)),
    control: 'limits',
    ...(random() < 0.7 ? { minVoltage: 0.95, maxVoltage: 1.05 } : { minVoltage: 0.9, maxVoltage: 1.1 }),
  };
  return { kind, network, wishes };
}
