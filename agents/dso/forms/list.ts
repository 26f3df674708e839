import type { Game } from '../game.js';
import { band } from './band.js';
import type { TariffForm } from './form.js';
import { sheet } from './sheet/form.js';

/** Every tariff form. The first that a scenario asks for holds. */
const FORMS: TariffForm[] = [sheet, band];

export function formOf(dso: Game['dso']): TariffForm {
  return FORMS.find((form) => form.isAskedFor?.(dso)) ?? band;
}

/** The days of each game: all of them under a standing form, else one. */
export function gamesOf<Day extends { game: Game }>(days: readonly Day[]): Day[][] {
  return formOf(days[0].game.dso).isStanding ? [[...days]] : days.map((day) => [day]);
}
