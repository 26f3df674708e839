import { join } from 'node:path';
import { savedOutcomes, saveOutcomes } from '../../agents/common/outcomes.js';
import { openStateLog, stateFileName } from '../../agents/common/states.js';
import { scheduleFileName } from '../../agents/data-center/record.js';
import { envelopeOf, type Exchange } from '../../agents/dso/exchange.js';
import { JOURNAL_FILE, readOwnJournal } from '../../agents/dso/journal.js';
import type { DealtVppRole } from '../../agents/vpp/config.js';
import { poolFileName, wholeHeadOf } from '../../agents/vpp/pool/record.js';
import { createPoolResponder } from '../../agents/vpp/pool/responder.js';
import { dispatchFileName } from '../../agents/vpp/record.js';
import type { MarketRequest } from '../../protocol/market.js';
import { type OutcomeName, outcomeNameSchema } from '../../protocol/values.js';
import { createLocalResponder } from './in-process.js';
import { PRIVATE_FOLDER } from './record.js';
import type { Roles } from './roles.js';

type Kept = Partial<Record<OutcomeName, { settlement?: unknown }>>;

/** Whether a party that answered this request has written down less than it should have. */
function isLost(request: MarketRequest, kept: Kept, isVpp: boolean): boolean {
  const { outcome } = request;
  if (!outcome || (request.type === 'settlement' && request.firstSample > 0)) return false;
  return !kept[outcome] || (isVpp && request.type === 'settlement' && !kept[outcome].settlement);
}

/** Answers again what a pool has lost of one day, and tells whether there was any. */
async function rebuildPool(
  pool: Roles['pools'][number],
  day: number,
  exchanges: readonly Exchange[],
  output: string,
): Promise<boolean> {
  const kept: Kept = {};
  for (const outcome of outcomeNameSchema.options) {
    const head = wholeHeadOf(join(output, pool.days[day].folder ?? '', poolFileName(pool.id, outcome)));
    if (head) kept[outcome] = { settlement: head.isSettled };
  }
  const states = openStateLog(join(output, stateFileName(pool.id)));
  const lost = exchanges.filter(
    ({ sent }) =>
      isLost(sent, kept, true) ||
      (sent.carry?.commits && !states.past.some((own) => own.day === day && own.chain === sent.carry?.chain)),
  );
  const unkept = { past: [], append: () => undefined };
  const respond = createPoolResponder(pool, { ...pool, output, ledger: unkept, tally: unkept, states });
  for (const { sent } of lost) await respond(sent);
  return lost.length > 0;
}

/**
 * Works out again what the journals in `out` rely on and the private files have lost, and returns whose those were.
 * A reply depends on the request alone, and none is sent here, so nothing more is revealed.
 */
export async function rebuildPrivateFiles(roles: Roles, out: string): Promise<string[]> {
  const sites = new Map(roles.dataCenters.map((site) => [site.host, site]));
  const rebuilt = new Set<string>();
  const fileOf = (day: number, name: string): string =>
    join(out, PRIVATE_FOLDER, roles.dso.days[day].folder ?? '', name);
  const helpers = new Map<
    string,
    { committed: Set<string>[]; respond: ReturnType<typeof createLocalResponder> }
  >();
  /** Under `carryOver` it must last from day to day, because each needs the states of the one before. */
  function helperOf(role: DealtVppRole, isChained?: boolean): NonNullable<ReturnType<typeof helpers.get>> {
    const known = helpers.get(role.id);
    if (known) return known;
    const site = sites.get(role.id);
    const keepers = isChained ? [role.id, ...(site?.coupling === 'incentive' ? [site.id] : [])] : [];
    const logs = new Map(
      keepers.map((id) => [id, openStateLog(join(out, PRIVATE_FOLDER, stateFileName(id)))]),
    );
    const respond = createLocalResponder(role, site, {
      keepDispatch: (day, record) => saveOutcomes(fileOf(day, dispatchFileName(record.id)), record),
      keepSchedule: (day, record) => saveOutcomes(fileOf(day, scheduleFileName(record.id)), record),
      statesOf: (id) => logs.get(id) ?? { past: [], append: () => undefined },
    });
    const committed = [...logs.values()].map(
      ({ past }) => new Set(past.map(({ day, chain }) => `${day} ${chain}`)),
    );
    const helper = { committed, respond };
    if (isChained) helpers.set(role.id, helper);
    return helper;
  }

  for (const [day, { game, fingerprint, folder = '' }] of roles.dso.days.entries()) {
    const { exchanges } = readOwnJournal(join(out, folder, JOURNAL_FILE), fingerprint);
    if (exchanges.length === 0) continue;
    for (const pool of roles.pools)
      if (await rebuildPool(pool, day, exchanges, join(out, PRIVATE_FOLDER))) rebuilt.add(pool.id);
    const places = new Map(game.vpps.map((id, place) => [id, place]));
    const limits = game.envelope ? undefined : envelopeOf(game, exchanges)?.limits;
    for (const role of roles.vpps) {
      const site = sites.get(role.id);
      const dispatches = savedOutcomes(fileOf(day, dispatchFileName(role.id)));
      const schedules =
        site?.coupling === 'incentive' && savedOutcomes(fileOf(day, scheduleFileName(site.id)));
      const lost = exchanges.filter(
        ({ sent }) =>
          isLost(sent, dispatches, true) ||
          (schedules && isLost(sent, schedules, false)) ||
          (sent.carry?.commits &&
            helperOf(role, true).committed.some((own) => !own.has(`${day} ${sent.carry?.chain}`))),
      );
      if (lost.length === 0) continue;
      const { respond } = helperOf(role, game.carryOver);
      const own = limits?.[places.get(role.id) ?? 0];
      for (const { kind, sent } of lost)
        await respond(own && kind !== 'unlimited' ? { ...sent, limits: own } : sent);
      rebuilt.add(role.id);
    }
  }
  return [...rebuilt];
}
