// The library's one entry point. Nothing else is public.
export type { Progress } from '../agents/dso/market-day.js';
export type { OpenSheet, Sheet } from '../agents/dso/forms/sheet/schema.js';
export type { Observation, SearchContext, SearchFactory, SearchMethod } from '../agents/dso/search/method.js';
export type { DispatchProblem } from '../agents/vpp/model.js';
export type { Dispatch } from '../agents/vpp/record.js';
export { InputError, RunError } from '../protocol/errors.js';
export type { Tariff } from '../protocol/tariff.js';
export type { Prices } from '../protocol/values.js';
export type { Audit } from './analysis/audit/record.js';
export { type BoundOptions, computeBound } from './analysis/bound/bound.js';
export type { Bound } from './analysis/bound/record.js';
export type { Equilibrium, EquilibriumPoint } from './analysis/equilibrium/record.js';
export type { Study } from './analysis/study.js';
export type { Sweep, SweepPoint } from './analysis/sweep.js';
export { generateScenario } from './input/scenario/generate.js';
export { loadScenario, parseScenario } from './input/scenario/load.js';
export type { Scenario } from './input/scenario/schema.js';
export type { FleetTotal, VppDetail, VppOutcome } from './results/fleet.js';
export type { NetworkOutcome, NetworkResult, PowerFlowResult } from './results/network.js';
export type { Outcome } from './results/outcome.js';
export type { EvaluatedPeriod, Period } from './results/period.js';
export type { GameResult } from './results/result.js';
export type { Risk } from './results/risk.js';
export { auditFolder } from './workflows/audit.js';
export { runEquilibrium } from './workflows/equilibrium.js';
export type { EquilibriumOptions } from './workflows/equilibrium-runs.js';
export {
  evaluateTariff,
  type Follower,
  type FollowerAnswer,
  playGame,
  type PlayOptions,
  solveVpp,
} from './workflows/library.js';
export { powerFlow, type PowerFlowOptions } from './workflows/power-flow.js';
export { evaluateSheet, runBacktest, type RunOptions, runSwarm } from './workflows/run.js';
export { runStudy, type StudyOptions } from './workflows/study.js';
export { runSweep, type SweepOptions } from './workflows/sweep.js';
export { watchFolder } from './workflows/watch.js';
