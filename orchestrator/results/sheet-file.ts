import { sheetAt } from '../../agents/dso/forms/sheet/rates.js';
import type { Sheet } from '../../agents/dso/forms/sheet/schema.js';
import type { Game } from '../../agents/dso/game.js';
import type { RunRecord } from '../swarm/record.js';

export function searchesSheet({ dso, evaluate }: Game): boolean {
  return dso.sheet !== undefined && !evaluate;
}

/** The sheet that a finished game found, kept or evaluated. */
export function sheetOf({ game, exchanges }: Pick<RunRecord, 'game' | 'exchanges'>): Sheet {
  const { choice, walkedAway } = exchanges[exchanges.length - 1];
  return walkedAway ? (game.dso.baseline ?? {}) : sheetAt(game.dso.sheet ?? {}, choice);
}

/** The text of `sheet.json`. It has no version, so that it can stand in a scenario as it is. */
export function sheetText(sheet: Sheet): string {
  return JSON.stringify(sheet, null, 2) + '\n';
}
