// The library's one entry point. Nothing else is public.
export type { Progress } from '../agents/dso/play.js';
export type { Observation, SearchContext, SearchFactory, SearchMethod } from '../agents/dso/search/method.js';
export type { DispatchProblem } from '../agents/vpp/model.js';
export type { Dispatch } from '../agents/vpp/record.js';
export { InputError, RunError } from '../protocol/errors.js';
export type { Prices, Tariff } from '../protocol/values.js';
export {
  evaluateTariff,
  type Follower,
  type FollowerAnswer,
  playGame,
  type PlayOptions,
  runSwarm,
  solveVpp,
} from './library.js';
export type { Outcome, VppOutcome } from './results/outcome.js';
export type { GameResult } from './results/result.js';
export type { Risk } from './results/risk.js';
export type { RunOptions } from './run.js';
export { loadScenario, parseScenario } from './scenario/load.js';
export type { Scenario } from './scenario/schema.js';
