import type { z } from 'zod';
import type { Program, Term } from '../../solver/program/program.js';

/** The day, or the two days, for which a device adds its columns and rows. */
export interface Horizon {
  program: Program;
  steps: number;
  /** Hours per step. */
  dt: number;
  /** The VPP's load in MW. */
  load: readonly number[];
}

/** What a device feeds into the VPP's balance in each step, in MW. */
export type Injection = Term[][];

/** Binaries that a solution seldom needs, and that are added only in the steps where one does. */
export interface LazyChoices {
  /** Without `steps`, in all. */
  add(steps?: readonly number[]): void;
  stepsInNeed(values: readonly number[]): number[];
}

/** A device's part of one program. */
export interface DeviceModel<State extends string = string> {
  injection: Injection;
  /** Per hour, whatever the dispatch. */
  fixedCost?: number;
  lazyChoices?: LazyChoices;
  readStates?(power: readonly number[], values: readonly number[]): Partial<Record<State, number[]>>;
}

/** What a device did in the steps of one day. */
export interface DeviceDay<State extends string = string, Carried = unknown> {
  /** MW, as a dispatch lists it. */
  power: readonly number[];
  states: Partial<Record<State, readonly number[]>>;
  dt: number;
  /** Under `carryOver`: what the day before left. */
  start?: Carried;
}

/** All that the product knows of one kind of device. */
export interface Device<
  Schema extends z.ZodType = z.ZodType,
  Power extends string = string,
  State extends string = string,
  Carried = unknown,
> {
  /** Its settings in a scenario. */
  schema: Schema;
  /** How a dispatch and a chart name its MW, and whether those are drawn rather than supplied. */
  power: { name: Power; label: string; isDrawn?: boolean };
  /** What else a dispatch lists per step, with its label. Without a unit it is from 0 to 1. */
  states?: Record<State, string | { label: string; unit: 'MW' | 'MWh' }>;
  /** Its equations. A device that supplies power must be able to stay idle all day. */
  add(horizon: Horizon, settings: z.output<Schema>, start?: Carried): DeviceModel<State>;
  /** What a day costs by those equations. It tells one day's cost from that of a plan which weighs more. */
  cost?(settings: z.output<Schema>, day: DeviceDay<State, Carried>): number;
  /** What a day bears of its `capitalCost`, if it has one. */
  capital?(settings: z.output<Schema>): number | undefined;
  /** The kg of CO₂ per MWh that it supplies, if that is known. */
  carbon?(settings: z.output<Schema>): number | undefined;
  /** What crosses midnight under `carryOver`, as plain JSON. It is the next day's `start`. */
  carry?(settings: z.output<Schema>, day: DeviceDay<State, Carried>): Carried;
  /** Why it cannot be served even with unlimited trade. Each message starts with the setting at fault. */
  faults?(settings: z.output<Schema>, dt: number): Iterable<string>;
  /** Its limits beyond one step's power, which an error about the `tradeLimit` names. */
  limits?(settings: z.output<Schema>): string[];
  /** The MW that it draws if it shifts nothing. The audit counts them as load. */
  need?(settings: z.output<Schema>): number[];
}

/** Infers a device's types from its definition. */
export function defineDevice<
  Schema extends z.ZodType,
  Power extends string,
  State extends string = never,
  Carried = never,
>(device: Device<Schema, Power, State, Carried>): Device<Schema, Power, State, Carried> {
  return device;
}

/** Of `perSquare·P² + perMegawatt·P` an hour. */
export function runningCost(
  { power, dt }: Pick<DeviceDay, 'power' | 'dt'>,
  perSquare: number,
  perMegawatt: number = 0,
): number {
  return power.reduce((cost, megawatts) => cost + (perSquare * megawatts + perMegawatt) * megawatts * dt, 0);
}

/** An amount in a message, without binary noise. */
export function inUnit(value: number, unit: string): string {
  return `${Number(value.toPrecision(6))} ${unit}`;
}

export function inStep(step: number): string {
  return `in step ${step} (counted from 0)`;
}
