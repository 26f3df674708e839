import { MAX_QUANTITIES, type SettlementRequest } from '../../protocol/market.js';
import {
  marketReplyBytes,
  type MessageSize,
  NUMBER_BYTES,
  refuseOversize,
  REQUEST_FRAME_BYTES,
} from '../../protocol/payload.js';
import { readingCount } from '../../protocol/tariff.js';
import { baselineOf, type Game, keepsOnlyTotals } from './game.js';
import type { MarketDay } from './market-day.js';
import { type Answer, totalsOf } from './totals.js';

/** Bounds the size of a journal's line that holds each reply, however many VPPs there are. */
const MAX_QUANTITIES_PER_EXCHANGE = 1_000_000;

/** How many samples of a settlement share a line of the journal. No broker changes that. */
export function samplesPerExchange({ vpps, grid }: Game, isSummary: boolean): number {
  const perReply = Math.min(MAX_QUANTITIES, MAX_QUANTITIES_PER_EXCHANGE / (isSummary ? 1 : vpps.length));
  return Math.max(1, Math.floor(perReply / grid.buyPrice.length));
}

function replyOf(game: Game, samples: number, hasPools: boolean): MessageSize {
  const { grid, privacy } = game;
  const quantities = Math.max(
    samples * grid.buyPrice.length,
    readingCount(game.evaluate ?? baselineOf(game)),
  );
  return {
    name: samples > 1 ? `a ${privacy.mode} reply with ${samples} samples of a settlement` : "a VPP's reply",
    bytes: marketReplyBytes(quantities, privacy.mode !== 'open', hasPools),
  };
}

/** The noise is drawn for each request, so smaller requests would give another result. */
function canSplit({ privacy }: Game): boolean {
  return privacy.mode !== 'noisy';
}

/** The longest messages between the DSO and a VPP that cannot be split. */
export function marketMessagesOf(game: Game, hasPools: boolean = false): MessageSize[] {
  const { grid, network, envelope, uncertainty, evaluate } = game;
  // A next day has at most 25 hours, and the keys of its tariff take the room of three steps.
  const stepsAhead = game.carryOver ? Math.max(grid.buyPrice.length, (25 * 60) / game.stepMinutes) + 3 : 0;
  const sendsLimits = network?.control === 'limits' && !envelope;
  const batch = Math.min(uncertainty.samples, samplesPerExchange(game, keepsOnlyTotals(game)));
  return [
    {
      name: sendsLimits ? "a tariff with the feeder's limits" : 'a tariff',
      bytes:
        REQUEST_FRAME_BYTES + ((sendsLimits ? 4 : 2) * grid.buyPrice.length + 2 * stepsAhead) * NUMBER_BYTES,
    },
    replyOf(game, canSplit(game) || evaluate ? 1 : batch, hasPools),
  ];
}

function* partsOf(request: SettlementRequest, samples: number): Generator<SettlementRequest> {
  const end = request.firstSample + request.sampleCount;
  for (let firstSample = request.firstSample; firstSample < end; firstSample += samples) {
    const sampleCount = Math.min(samples, end - firstSample);
    yield { ...request, id: `${request.id}-${firstSample}-${sampleCount}`, firstSample, sampleCount };
  }
}

function joinAnswers(parts: readonly Answer[]): Answer {
  if (parts.every((part) => 'replies' in part)) {
    const wattsOf = (place: number): number[] => parts.flatMap(({ replies }) => replies[place].watts);
    return { replies: parts[0].replies.map(({ id }, place) => ({ id, watts: wattsOf(place) })) };
  }
  const totals = parts.map(totalsOf);
  return {
    totals: {
      positive: totals.flatMap(({ positive }) => positive),
      negative: totals.flatMap(({ negative }) => negative),
    },
  };
}

/** Asks for a settlement in parts whose replies fit the broker, and gives the answer that the whole would have had. */
export function askInParts(
  game: Game,
  ask: MarketDay['ask'],
  maxPayload: () => number,
  hasPools: boolean,
): MarketDay['ask'] {
  return async (request, personal, keepsEach) => {
    if (request.type !== 'settlement') return ask(request, personal, keepsEach);
    let samples = request.sampleCount;
    while (canSplit(game) && samples > 1 && replyOf(game, samples, hasPools).bytes > maxPayload()) samples--;
    refuseOversize([replyOf(game, samples, hasPools)], maxPayload());
    if (samples === request.sampleCount) return ask(request, personal, keepsEach);
    const answers: Answer[] = [];
    for (const part of partsOf(request, samples)) answers.push(await ask(part, personal, keepsEach));
    return joinAnswers(answers);
  };
}
