import { join } from 'node:path';
import { savedOutcomes, saveOutcomes } from '../../agents/common/outcomes.js';
import { scheduleFileName } from '../../agents/data-center/record.js';
import { envelopeOf } from '../../agents/dso/exchange.js';
import { JOURNAL_FILE, readOwnJournal } from '../../agents/dso/journal.js';
import { dispatchFileName, type DispatchRecord } from '../../agents/vpp/record.js';
import type { MarketRequest } from '../../protocol/market.js';
import { createLocalResponder } from './in-process.js';
import { PRIVATE_FOLDER } from './record.js';
import type { Roles } from './roles.js';

/** Whether a party that answered this request has written down less than it should have. */
function isLost(request: MarketRequest, kept: DispatchRecord['outcomes'], isVpp: boolean): boolean {
  const { outcome } = request;
  if (!outcome || (request.type === 'settlement' && request.firstSample > 0)) return false;
  return !kept[outcome] || (isVpp && request.type === 'settlement' && !kept[outcome].settlement);
}

/**
 * Works out again what the journals in `out` rely on and the private files have lost, and returns whose those were.
 * A reply depends on the request alone, and none is sent here, so nothing more is revealed.
 */
export async function rebuildPrivateFiles(roles: Roles, out: string): Promise<string[]> {
  const sites = new Map(roles.dataCenters.map((site) => [site.host, site]));
  const rebuilt = new Set<string>();
  for (const { game, fingerprint, folder = '' } of roles.dso.days) {
    const { exchanges } = readOwnJournal(join(out, folder, JOURNAL_FILE), fingerprint);
    if (exchanges.length === 0) continue;
    const places = new Map(game.vpps.map((id, place) => [id, place]));
    const limits = game.envelope ? undefined : envelopeOf(game, exchanges)?.limits;
    const fileOf = (name: string): string => join(out, PRIVATE_FOLDER, folder, name);
    for (const role of roles.vpps) {
      const site = sites.get(role.id);
      const dispatches = savedOutcomes(fileOf(dispatchFileName(role.id)));
      const schedules = site?.coupling === 'incentive' && savedOutcomes(fileOf(scheduleFileName(site.id)));
      const lost = exchanges.filter(
        ({ sent }) => isLost(sent, dispatches, true) || (schedules && isLost(sent, schedules, false)),
      );
      if (lost.length === 0) continue;
      const respond = createLocalResponder(role, site, {
        keepDispatch: (_day, record) => saveOutcomes(fileOf(dispatchFileName(record.id)), record),
        keepSchedule: (_day, record) => saveOutcomes(fileOf(scheduleFileName(record.id)), record),
      });
      const own = limits?.[places.get(role.id) ?? 0];
      for (const { kind, sent } of lost)
        await respond(own && kind !== 'unlimited' ? { ...sent, limits: own } : sent);
      rebuilt.add(role.id);
    }
  }
  return [...rebuilt];
}
