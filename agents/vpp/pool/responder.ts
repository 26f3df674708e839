import { join } from 'node:path';
import { PROTOCOL_VERSION, Refusal } from '../../../protocol/envelope.js';
import { messageOf } from '../../../protocol/errors.js';
import { type MarketReply, type MarketRequest, quantityCount, rollOf } from '../../../protocol/market.js';
import { encodeWords, wordsOf } from '../../../protocol/masked.js';
import { EDITION } from '../../../protocol/values.js';
import { type Chains, openChains, type StateLog } from '../../common/states.js';
import type { PlantState } from '../devices/list.js';
import { createConcealer, partsOf } from '../privacy/conceal.js';
import type { Ledger } from '../privacy/ledger.js';
import { noiseSecretOf } from '../privacy/noise.js';
import { refuseMisfit } from '../request-fault.js';
import { createGate, type Tally } from '../terms/gate.js';
import type { MembersOn, PoolRole } from './config.js';
import { openPlants } from './plants.js';
import { type PoolFile, poolFileName, startPoolFile } from './record.js';

export interface PoolServices {
  membersOn: MembersOn;
  /** The folder of its private files. */
  output: string;
  ledger: Ledger;
  tally: Tally;
  states: StateLog;
}

/** Without a branch, because the signs of imbalances are random. */
function addParts(parts: Float64Array, watts: readonly number[]): void {
  for (let k = 0; k < watts.length; k++) {
    const size = Math.abs(watts[k]);
    parts[k] += (size + watts[k]) / 2;
    parts[watts.length + k] += (size - watts[k]) / 2;
  }
}

/** How a pool answers the DSO: it asks its VPPs one after another, and keeps only their sum. It takes one request at a time. */
export function createPoolResponder(
  role: PoolRole,
  { membersOn, output, ledger, tally, states }: PoolServices,
): (request: MarketRequest) => Promise<MarketReply> {
  const { id, size, privacy, noiseSeed } = role;
  const noise = privacy?.noise;
  const days = role.days.map(({ terms }) => ({ steps: terms.band.buyPrice.length, terms }));
  const party = { days, isNoisy: noise !== undefined };
  const admitUnderTerms = createGate(party, tally);
  const concealer = privacy && createConcealer(id, privacy, ledger);
  const chains = openChains<Record<string, PlantState>>(id, states);
  let file: PoolFile | undefined;
  let endStates: Record<string, PlantState> = {};
  const chainsOf = (vpp: string): Chains<PlantState> => ({
    startOf: (day, chain) => chains.startOf(day, chain)?.[vpp],
    commit: (_day, _chain, state) => void (endStates[vpp] = state),
  });
  const plantsFor = openPlants(role, membersOn, chainsOf, (_day, record) => file?.add(record));

  function startFile(request: MarketRequest): PoolFile | undefined {
    const { day, outcome, tariff } = request;
    const isSettled = request.type === 'settlement';
    if (!outcome || (isSettled && request.firstSample > 0)) return undefined;
    const { fingerprint, folder = '' } = role.days[day];
    const head = { version: 1, id, fingerprint, outcome, tariff, edition: EDITION, isSettled, size } as const;
    return startPoolFile(join(output, folder, poolFileName(id, outcome)), head);
  }

  async function addUp(request: MarketRequest): Promise<{ counted: string[]; parts: Float64Array }> {
    const count = quantityCount(request);
    const [counted, parts] = [[] as string[], new Float64Array(2 * count)];
    for (const { id: vpp, quantitiesFor } of plantsFor(request)) {
      const watts = await quantitiesFor(request).catch((error: unknown) => {
        const refusal = error instanceof Refusal ? error : new Refusal('internal-error', messageOf(error));
        throw Object.assign(refusal, { vpp });
      });
      if (noise) {
        const own = { ...noise, secret: noiseSecretOf(noiseSeed ?? noise.secret, vpp) };
        partsOf(request, watts, own).forEach((part, k) => (parts[k] += part));
      } else addParts(parts, watts);
      counted.push(vpp);
    }
    if (!parts.every(Number.isSafeInteger))
      throw new Refusal('bad-request', 'the total trade is too large to be summed exactly in watts');
    return { counted, parts };
  }

  return async (request) => {
    refuseMisfit(party, request);
    admitUnderTerms(request);
    concealer?.admit(request);
    [file, endStates] = [startFile(request), {}];
    const { counted, parts } = await addUp(request);
    await file?.commit();
    if (request.carry?.commits) chains.commit(request.day, request.carry.chain, endStates);
    const words = concealer ? concealer.cover(request, [...parts]) : encodeWords(wordsOf(parts));
    return { version: PROTOCOL_VERSION, type: 'sum', request: request.id, roll: rollOf(counted), words };
  };
}
