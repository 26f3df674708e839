// Upper bounds on the length of messages, so that a broker's `max_payload` is judged before anything is played.
import { InputError } from './errors.js';
import { MOST_WATTS } from './market.js';
import { maskedWordCount } from './masked.js';

/** All of a request but its lists: keys, ids and a settlement's terms. It also covers notices and failures. */
export const REQUEST_FRAME_BYTES = 768;
export const REPLY_FRAME_BYTES = 160;
/** The longest number in JSON, with its comma. */
export const NUMBER_BYTES = '-0.0000012345678901234567,'.length;
const ROLL_BYTES = '"roll":"",'.length + 64;
const WATTS_BYTES = `${-MOST_WATTS},`.length;

/** A kind of message, and the most that one of them takes. */
export interface MessageSize {
  name: string;
  bytes: number;
}

/** A pool's sum is longer than any other reply. */
export function marketReplyBytes(quantities: number, isMasked: boolean, isSum: boolean = false): number {
  const base64Bytes = 4 * Math.ceil((8 * maskedWordCount(quantities)) / 3);
  if (isSum) return REPLY_FRAME_BYTES + ROLL_BYTES + base64Bytes;
  return REPLY_FRAME_BYTES + (isMasked ? base64Bytes : quantities * WATTS_BYTES);
}

/** Names the largest message, so that the remedy holds for all. */
export function refuseOversize(messages: readonly MessageSize[], maxPayload: number): void {
  const { name, bytes } = messages.reduce((a, b) => (b.bytes > a.bytes ? b : a));
  if (bytes <= maxPayload) return;
  throw new InputError(
    `the broker's max_payload is ${maxPayload} bytes, but ${name} can take ${bytes}. Raise max_payload in the broker's configuration to at least that`,
  );
}
