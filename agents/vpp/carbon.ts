import { sum } from '../common/numbers.js';
import type { DeviceModel, Horizon } from './devices/device.js';
import { devicesOf, type Installed } from './devices/list.js';
import type { Dispatch } from './record.js';
import type { DealtPlant } from './spec.js';

export const KG_PER_TONNE = 1000;

/** What its own price of carbon adds to each MWh that it buys. Sales earn no credit. */
export function carbonPremium({ carbonPrice = 0, gridCarbon }: DealtPlant, step: number): number {
  return (carbonPrice * (gridCarbon?.[step] ?? 0)) / KG_PER_TONNE;
}

/** Adds that price to what its devices supply. */
export function weighCarbon(
  { program, dt }: Horizon,
  { carbonPrice }: DealtPlant,
  devices: readonly (Installed & DeviceModel)[],
): void {
  if (!carbonPrice) return;
  for (const { device, settings, injection } of devices) {
    const perMegawatt = (carbonPrice * (device.carbon?.(settings) ?? 0) * dt) / KG_PER_TONNE;
    for (const [column, megawatts] of injection.flat())
      program.columns[column].cost += perMegawatt * megawatts;
  }
}

/** In tonnes, of the devices that name their carbon; nothing if none does. */
export function ownEmissions(plant: DealtPlant, dispatch: Dispatch, dt: number): number | undefined {
  const parts = devicesOf(plant).flatMap(({ device, settings }) => {
    const kilograms = device.carbon?.(settings);
    return kilograms === undefined ? [] : [kilograms * sum(dispatch[device.power.name] ?? []) * dt];
  });
  return parts.length > 0 ? sum(parts) / KG_PER_TONNE : undefined;
}
