import type { z } from 'zod';
import { deferrable } from './deferrable.js';
import type { Device } from './device.js';
import { evFleet } from './ev-fleet.js';
import { heatPump } from './heat-pump.js';
import { interruptible } from './interruptible.js';
import { solar, wind } from './renewable.js';
import { storage } from './storage.js';
import { turbine } from './turbine.js';

/** Every device, by its key in a scenario. Add new ones at the end: the order decides how ties fall. */
export const DEVICES = {
  turbine,
  storage,
  interruptible,
  wind,
  solar,
  evFleet,
  heatPump,
  deferrable,
};

type Devices = typeof DEVICES;
export type DeviceName = keyof Devices;
export type PowerName = Devices[DeviceName]['power']['name'];
export type StateName = { [Name in DeviceName]: keyof NonNullable<Devices[Name]['states']> }[DeviceName];

/** A list of a dispatch, with a value per step. */
export type OutputName = PowerName | StateName;

type AnyDevice = Device<z.ZodType, PowerName>;
const ENTRIES = Object.entries(DEVICES) as [DeviceName, AnyDevice][];

export const POWERS = ENTRIES.map(([, { power }]) => power);

/** Each with its device's place in the list. */
export const STATES = ENTRIES.flatMap(([, { states = {} }], device) =>
  Object.entries(states).map(([name, state]) => ({
    name: name as StateName,
    ...(typeof state === 'string' ? { label: state, unit: undefined } : state),
    device,
  })),
);

export const OUTPUT_NAMES = ENTRIES.flatMap(([, { power, states = {} }]) => [
  power.name,
  ...Object.keys(states),
]) as OutputName[];

export const DEVICE_SCHEMAS = Object.fromEntries(
  ENTRIES.map(([name, { schema }]) => [name, schema.optional()]),
) as {
  [Name in DeviceName]: z.ZodOptional<Devices[Name]['schema']>;
};

/** An object with a value for each output, in the list's order. */
export function perOutput<T>(valueOf: (name: OutputName) => T): Record<OutputName, T> {
  return Object.fromEntries(OUTPUT_NAMES.map((name) => [name, valueOf(name)])) as Record<OutputName, T>;
}

export interface Installed {
  name: DeviceName;
  device: AnyDevice;
  settings: unknown;
  start?: unknown;
}

/** By device, what one day leaves to the next. */
export type PlantState = Partial<Record<DeviceName | 'dataCenter', unknown>>;

/** The devices that a plant has. */
export function devicesOf(plant: Partial<Record<DeviceName, unknown>> & { start?: PlantState }): Installed[] {
  return ENTRIES.flatMap(([name, device]) =>
    plant[name] ? [{ name, device, settings: plant[name], start: plant.start?.[name] }] : [],
  );
}
