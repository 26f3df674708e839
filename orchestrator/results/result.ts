import type { Exchange } from '../../agents/dso/exchange.js';
import type { Sheet } from '../../agents/dso/forms/sheet/schema.js';
import { type Detail, type Game, isUnseen } from '../../agents/dso/game.js';
import { roundingAllowance } from '../../agents/dso/objectives/cooperative.js';
import { type ObjectiveName, objectiveOf, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { tradesOf } from '../../agents/dso/totals.js';
import { InputError } from '../../protocol/errors.js';
import { dsoRevenue } from '../../protocol/tariff.js';
import type { OutcomeName, Prices } from '../../protocol/values.js';
import type { RunRecord } from '../swarm/record.js';
import { type DsoCapital, dsoCapitalOf, investmentOf } from './dso-capital.js';
import { type Figures, figuresOf } from './figures.js';
import {
  type ByOutcome,
  type Fleet,
  type FleetTotal,
  gatherFleet,
  type Profile,
  type VppDetail,
} from './fleet.js';
import { buildNetworkResult, type NetworkResult } from './network.js';
import { buildOutcome, type Outcome, totalOf } from './outcome.js';
import { isFinished } from './record.js';
import { buildRisk, type Risk } from './risk.js';
import { type Savings, savingsOf } from './savings.js';
import { sheetOf } from './sheet-file.js';
import { confidenceInterval } from './statistics.js';

interface Heading {
  version: 1;
  scenario: string;
  seed: number;
  currency: string;
  stepMinutes: number;
  date?: string;
  timeZone?: string;
  privacy: Game['privacy'];
  grid: Prices;
  /** kg of CO₂ per MWh. */
  gridCarbon?: number[];
  /** The DSO's revenue in each round, as it saw it. */
  history: number[];
  /** With `summary`, `profiles` is empty, and only `examples` has the power and the states of single devices. With `totals`, only they have trades, and the file lists no `vpps`. */
  detail?: 'summary' | 'totals';
  profiles: Profile[];
  examples?: VppDetail[];
  /** Present if every VPP's private file is. */
  fleet?: FleetTotal;
  network?: NetworkResult;
  /** The sheet that was found or evaluated, the one that it is compared with, and the last day that its search saw. */
  sheet?: Sheet;
  baselineSheet?: Sheet;
  searchTo?: string;
  /** Whether the search had to keep the bill of the baseline's trades, on the days that it saw. */
  billNeutral?: boolean;
  /** On a feeder with limits: the baseline's tariff without them. */
  unlimited?: Outcome;
  /** Whether states cross the midnights of this day's period. */
  carryOver?: true;
  /** With `dso.capitalCost`. */
  dsoCapital?: DsoCapital;
}

export interface GameResult extends Heading {
  /** `balance` is the search of the objective `cooperative`. */
  method: Game['dso']['method'] | 'custom' | 'balance' | 'sheet';
  objective: ObjectiveName;
  riskAversion?: number;
  /** The value that the DSO gave each round, or null if it could give none. */
  objectiveHistory: (number | null)[];
  /** Objective `cooperative`: the optimized `systemCost` exceeds the least possible by no more. Absent if nothing is proven. */
  excessBound?: number;
  /** Present if every VPP's private file is. */
  savings?: Savings;
  /** The round whose tariff is the optimized one, unless the DSO walked away. */
  bestRound: number;
  walkAway?: number;
  /** True if that round fell short of `walkAway`, so that `optimized` is the baseline's outcome. */
  walkedAway?: true;
  baseline: Outcome;
  /** Round 1: the baseline's tariff with the wind incentive. */
  incentiveOnly: Outcome;
  optimized: Outcome;
  uncertainty: {
    settings: Game['uncertainty'];
    baseline: Risk;
    optimized: Risk;
    /** Optimized less baseline, paired by sample. */
    gain: { mean: number; confidenceInterval?: [number, number] };
  };
}

/** In noisy mode only the VPPs know their imbalances, so without their private files a result has no `uncertainty`. */
export type PartialGameResult = Omit<GameResult, 'uncertainty'> & Partial<Pick<GameResult, 'uncertainty'>>;

export interface EvaluationResult extends Heading {
  /** Present under a sheet or a peak charge. */
  baseline?: Outcome;
  evaluated: Outcome;
}

export type Result = PartialGameResult | EvaluationResult;

export function outcomesOf(result: Result): [OutcomeName, Outcome][] {
  const unlimited: [OutcomeName, Outcome][] = result.unlimited ? [['unlimited', result.unlimited]] : [];
  if ('evaluated' in result) {
    const { baseline, evaluated } = result;
    return [
      ...unlimited,
      ...(baseline ? [['baseline', baseline] as [OutcomeName, Outcome]] : []),
      ['evaluated', evaluated],
    ];
  }
  return [
    ...unlimited,
    ['baseline', result.baseline],
    ['incentiveOnly', result.incentiveOnly],
    ['optimized', result.optimized],
  ];
}

function unlimitedOf({ exchanges: [first] }: RunRecord): ByOutcome<Exchange> {
  return first.kind === 'unlimited' ? { unlimited: first } : {};
}

function buildFeederPart(
  record: RunRecord,
  fleet: Fleet,
  baseline?: Outcome,
): Pick<Heading, 'network' | 'unlimited'> {
  const { game, exchanges } = record;
  // In the private modes only the VPPs' own files hold the unlimited trades.
  const isKnown = fleet.outcomes.unlimited?.readings.vpps === game.vpps.length;
  const unlimited = isKnown ? buildOutcome(game, fleet, 'unlimited', exchanges[0]) : undefined;
  const [without, within] = [unlimited, baseline].map(
    (outcome) => outcome && totalOf(outcome, ({ cost }) => cost),
  );
  const costOfLimits = without === undefined || within === undefined ? undefined : within - without;
  return { network: game.network && buildNetworkResult(record, game.network, costOfLimits), unlimited };
}

function buildHeading({ game, exchanges }: RunRecord, { detail, profiles, examples, total }: Fleet): Heading {
  const { scenario, seed, currency, stepMinutes, date, timeZone, privacy, grid, dso } = game;
  const history = exchanges
    .filter(({ kind }) => kind === 'round')
    .map((round) => dsoRevenue(grid, round.sent.tariff, tradesOf(round), stepMinutes / 60));
  return {
    version: 1,
    scenario,
    seed,
    currency,
    stepMinutes,
    date,
    timeZone,
    privacy,
    grid,
    gridCarbon: game.gridCarbon,
    history,
    detail: detail === 'full' ? undefined : detail,
    profiles,
    examples,
    fleet: total,
    baselineSheet: dso.baseline,
    ...(game.carryOver && { carryOver: game.carryOver }),
    ...(game.windows && {
      sheet: sheetOf({ game, exchanges }),
      baselineSheet: dso.baseline ?? {},
      searchTo: game.searchTo,
      billNeutral: dso.billNeutral || undefined,
    }),
  };
}

function buildCapitalPart(
  game: Game,
  before: Figures | undefined,
  after: Figures,
  { standardError }: Outcome,
): Pick<Heading, 'dsoCapital'> {
  const investment = investmentOf(game);
  const day = { date: game.date, before, after, standardError };
  return investment ? { dsoCapital: dsoCapitalOf(investment, [day], game.searchTo) } : {};
}

export function buildGameResult(record: RunRecord, detail: Detail = 'full'): GameResult {
  const { game, exchanges } = record;
  const last = exchanges[exchanges.length - 1];
  const rounds = exchanges.filter(({ kind }) => kind === 'round');
  if (!isFinished(record) || !last.round) {
    throw new InputError(
      `the run is unfinished after ${rounds.length} rounds. Continue it with run --resume`,
    );
  }
  const { walkedAway } = last;
  const lineOf = (wanted: Exchange['kind']): Exchange | undefined =>
    exchanges.find(({ kind }) => kind === wanted);
  const opening = lineOf('baseline') as Exchange;
  const played = {
    baseline: opening,
    incentiveOnly: rounds[0],
    optimized: walkedAway ? (lineOf('fallback') ?? opening) : (lineOf('chosen') ?? rounds[last.round - 1]),
  };
  const fleet = gatherFleet(record, { ...unlimitedOf(record), ...played }, detail);
  const outcomeOf = (name: keyof typeof played, estimate?: number): Outcome =>
    buildOutcome(game, fleet, name, played[name], estimate);
  // Under noise, a second look at the same tariff from the same state must not pass for a change.
  const isUnchanged = last.round === 1 && game.dso.windIncentive === 0 && !game.carryOver;
  const baseline = outcomeOf('baseline', isUnchanged ? last.estimate : undefined);
  const optimized = outcomeOf('optimized', last.estimate);
  const before = buildRisk(record, fleet, 'baseline', baseline);
  const after = buildRisk(record, fleet, 'optimized', optimized);
  const gains = after.revenues.map((revenue, sample) => revenue - before.revenues[sample]);
  const mean = after.mean - before.mean;
  const heading = buildHeading(record, fleet);
  const { riskAversion, method } = game.dso;
  const objective = objectiveOf(game.dso);
  const { values = isUnseen(game) ? heading.history.map(() => null) : heading.history } = last;
  const isKnown = !optimized.isEstimate;
  const proven = game.provesExcess ? values[last.round - 1] : null;
  return {
    ...heading,
    ...buildFeederPart(record, fleet, baseline),
    ...buildCapitalPart(
      game,
      figuresOf(baseline, isKnown ? before : undefined),
      figuresOf(optimized, isKnown ? after : undefined),
      optimized,
    ),
    method: game.dso.sheet ? 'sheet' : (OBJECTIVES[objective].search?.name ?? method),
    objective,
    riskAversion,
    objectiveHistory: values,
    excessBound: proven === null ? undefined : roundingAllowance(game) - proven,
    savings: savingsOf(baseline, optimized),
    bestRound: last.round,
    walkAway: game.dso.walkAway,
    walkedAway,
    baseline,
    incentiveOnly: outcomeOf('incentiveOnly'),
    optimized,
    uncertainty: {
      settings: game.uncertainty,
      baseline: before,
      optimized: after,
      gain: { mean, confidenceInterval: confidenceInterval(gains, mean) },
    },
  };
}

export function buildEvaluationResult(record: RunRecord, detail: Detail = 'full'): EvaluationResult {
  if (!isFinished(record)) throw new InputError('the evaluation is unfinished. Run it again');
  const last = record.exchanges[record.exchanges.length - 1];
  const before = record.exchanges.find(({ kind }) => kind === 'baseline');
  const fleet = gatherFleet(
    record,
    { ...unlimitedOf(record), ...(before && { baseline: before }), evaluated: last },
    detail,
  );
  const baseline = before && buildOutcome(record.game, fleet, 'baseline', before);
  const evaluated = buildOutcome(record.game, fleet, 'evaluated', last);
  return {
    ...buildHeading(record, fleet),
    ...buildFeederPart(record, fleet, baseline),
    ...buildCapitalPart(record.game, baseline && figuresOf(baseline), figuresOf(evaluated), evaluated),
    ...(baseline && { baseline }),
    evaluated,
  };
}

export function isSettled(result: PartialGameResult): result is GameResult {
  return result.uncertainty !== undefined;
}

/** A pure function of the record, so that equal games give equal bytes. */
export function buildResult(record: RunRecord, detail: Detail | undefined = record.game.detail): Result {
  if (record.game.evaluate) return buildEvaluationResult(record, detail);
  const result = buildGameResult(record, detail);
  return result.optimized.isEstimate ? { ...result, uncertainty: undefined } : result;
}
