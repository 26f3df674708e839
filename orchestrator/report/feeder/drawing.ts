import { argMax, zeros } from '../../../agents/common/numbers.js';
import { busIndex } from '../../../agents/dso/network/feeder.js';
import { BREACH_TOLERANCE } from '../../../agents/dso/network/network.js';
import { listSome } from '../../../protocol/errors.js';
import { formatShare } from '../../results/amounts.js';
import type { NetworkResult } from '../../results/network.js';
import type { Outcome } from '../../results/outcome.js';
import type { Chart, Color, Series } from '../page.js';

/** A bus this near a limit, in per unit, is drawn as being at it. */
const NEAR = 0.005;
const MOST_LARGE_BUSES = 150;
/** As a share of the rating: beyond this a branch counts as overloaded, and from the next on as full. */
const [OVERLOADED, FULL] = [1.0001, 0.995];

/** Across, a bus's distance in branches from its slack; down, the row of the longest line that runs through it. */
function layOut({ buses, branches }: NetworkResult): number[][] {
  const neighbours = buses.map((): number[] => []);
  for (const ends of branches) ends.forEach((end, side) => neighbours[end].push(ends[1 - side]));
  const depths = buses.map(({ isSlack }) => (isSlack ? 0 : NaN));
  const order = depths.flatMap((depth, bus) => (depth === 0 ? [bus] : []));
  const roots = [...order];
  const children = buses.map((): number[] => []);
  for (const bus of order) {
    for (const child of neighbours[bus]) {
      if (!Number.isNaN(depths[child])) continue;
      depths[child] = depths[bus] + 1;
      children[bus].push(child);
      order.push(child);
    }
  }
  const reach = [...depths];
  for (const bus of order.toReversed())
    for (const child of children[bus]) reach[bus] = Math.max(reach[bus], reach[child]);
  const rows = zeros(buses.length);
  for (let row = 0, bus = roots.pop(); bus !== undefined; bus = roots.pop()) {
    rows[bus] = row;
    if (children[bus].length === 0) row++;
    roots.push(...children[bus].sort((a, b) => reach[a] - reach[b]));
  }
  return depths.map((depth, bus) => [depth, rows[bus]]);
}

/** The feeder with its VPPs, each bus in the colour of its worst voltage of the day, and the branches that reach their rating. */
export function feederDrawing(
  network: NetworkResult,
  name: string,
  { vpps, network: flows }: Outcome,
): Chart {
  const places = layOut(network);
  const size = network.buses.length > MOST_LARGE_BUSES ? 3 : 9;
  const placeOf = busIndex(network);
  const hosted = network.buses.map((): string[] => []);
  network.vppBuses.forEach((id, i) => hosted[placeOf.get(id) ?? 0].push(vpps[i].id));
  const points = network.buses.map(({ ids, isSlack, minVoltage = -Infinity, maxVoltage = Infinity }, bus) => {
    const [low, high] = [flows?.busMinVoltage[bus] ?? NaN, flows?.busMaxVoltage[bus] ?? NaN];
    const [under, over] = [minVoltage - low, high - maxVoltage];
    const worst = Math.max(under, over);
    const kind = isSlack
      ? 'Slack'
      : Number.isNaN(worst)
        ? 'Bus'
        : worst > BREACH_TOLERANCE
          ? under > over
            ? 'Too low'
            : 'Too high'
          : worst > -NEAR
            ? 'At a limit'
            : 'Within';
    const parts = [
      ids.length > 0 ? `Bus ${ids.join(', ')}` : 'Open end',
      low && `${low.toFixed(4)} to ${high.toFixed(4)}`,
      listSome(hosted[bus]),
    ];
    const label =
      size > 3 || hosted[bus].length > 0 || kind.startsWith('Too') ? ids.at(0)?.toString() : undefined;
    return { at: places[bus], text: parts.filter(Boolean).join(' · '), label, kind, bus };
  });
  const colors: Record<string, Color> = {
    Slack: 'black',
    Bus: 'grey',
    Within: 'green',
    'At a limit': 'orange',
    'Too low': 'vermilion',
    'Too high': 'purple',
  };
  const dots = Object.entries(colors).map(([label, color]) => ({
    name: label,
    color,
    size: label.startsWith('Too') ? Math.max(size, 8) : size,
    style: 'points' as const,
    points: points.filter(({ kind }) => kind === label),
  }));
  // With a VPP at most buses, rings would hide the voltages.
  const ringed = points
    .filter(({ bus }) => hosted[bus].length > 0)
    .map((point) => ({ ...point, label: listSome(hosted[point.bus], 2) }));
  const rings = {
    name: 'VPP',
    color: 'blue',
    style: 'points',
    size: size + 8,
    isRing: true,
    points: ringed.length > MOST_LARGE_BUSES ? [] : ringed,
  } as const;
  const elbows = network.branches.map((ends) => {
    const [near, far] = ends.map((bus) => places[bus]).sort((a, b) => a[0] - b[0]);
    return [near, [near[0], far[1]], far];
  });
  const loadings = flows?.branchMaxLoading ?? [];
  const marked = (name: string, color: Color, isMarked: (loading: number) => boolean): Series[] => {
    const links = elbows.filter((_, k) => isMarked(loadings[k] ?? 0));
    return links.length > 0 ? [{ name, style: 'links', color, links, width: 5 }] : [];
  };
  const worst = argMax(loadings);
  const ends = network.branches[worst]?.map((bus) => network.buses[bus].ids.at(0) ?? 'an open end');
  const overload =
    loadings[worst] > OVERLOADED ? `. Branch ${ends.join('–')} carries ${formatShare(loadings[worst])}` : '';
  return {
    id: `feeder-${name.replace(' ', '-')}`,
    title: flows ? `The feeder at its worst, ${name}${overload}` : 'The feeder',
    x: { name: '', labels: [] },
    y: { name: '' },
    series: [
      { name: 'Branches', style: 'links', color: 'grey', links: elbows },
      ...marked('Overloaded', 'vermilion', (loading) => loading > OVERLOADED),
      ...marked('At its rating', 'orange', (loading) => loading >= FULL && loading <= OVERLOADED),
      ...[...dots, rings].filter(({ points }) => points.length > 0),
    ],
  };
}
