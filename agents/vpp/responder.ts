import { PROTOCOL_VERSION } from '../../protocol/envelope.js';
import type { MarketReply, MarketRequest } from '../../protocol/market.js';
import { openChains, type StateLog } from '../common/states.js';
import type { VppRole } from './config.js';
import { createConcealer } from './privacy/conceal.js';
import type { Ledger } from './privacy/ledger.js';
import { createQuantities, type PlantServices } from './quantities.js';
import { refuseMisfit } from './request-fault.js';
import { createGate, type Tally } from './terms/gate.js';

export interface VppServices extends PlantServices {
  openLedger(): Ledger;
  openTally(): Tally;
  openStates(): StateLog;
}

/** How a VPP answers the DSO, whatever carries the messages. */
export function createVppResponder(
  role: VppRole,
  services: VppServices,
): (request: MarketRequest) => Promise<MarketReply> {
  const { id, privacy } = role;
  const isNoisy = privacy?.noise !== undefined;
  const days = role.days.map(({ plant, terms }) => ({ steps: plant.load.length, terms }));
  const party = { days, isNoisy };
  const admitUnderTerms = createGate(party, services.openTally());
  const concealer = privacy && createConcealer(id, privacy, services.openLedger());
  const quantitiesFor = createQuantities(
    { ...role, isNoisy },
    services,
    openChains(id, services.openStates()),
  );
  return async (request) => {
    await services.waitForTurn?.();
    refuseMisfit(party, request);
    admitUnderTerms(request);
    concealer?.admit(request);
    const watts = await quantitiesFor(request);
    return concealer
      ? {
          version: PROTOCOL_VERSION,
          type: 'masked',
          request: request.id,
          words: concealer.conceal(request, watts),
        }
      : { version: PROTOCOL_VERSION, type: 'quantities', request: request.id, watts };
  };
}
