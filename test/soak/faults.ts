import { setTimeout as sleep } from 'node:timers/promises';
import { PARTITIONS } from './cable.js';

/** Half are kills. A dead line is rare, because it takes a party 15 s to notice. */
const KINDS = Object.entries({ kill: 12, cut: 4, stall: 3, 'black hole': 4, 'dead line': 1 }).flatMap(
  ([kind, weight]) => Array(weight).fill(kind),
);

/** Draws faults for a run whose journal will have lines of these `kinds`. Each kind of exchange is as likely as another. */
export function drawFaults(count, kinds, random) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  return Array.from({ length: count }, () => {
    const exchange = pick([...new Set(kinds)]);
    return {
      line: pick([...kinds.keys()].filter((line) => kinds[line] === exchange)),
      kind: pick(KINDS),
      victim: random(),
      delayMs: 40 * random(),
      lastsMs: 100 + 1000 * random(),
    };
  }).sort((a, b) => a.line - b.line);
}

/**
 * Strikes each fault once the journal has reached its line, without waiting for the one before to heal. A fault
 * counts only if its victim was alive and connected, and the journal still lacked a line afterwards.
 */
export async function inflict(faults, { parties, ended }, openExchange) {
  let isOver = false;
  ended.catch(() => undefined).then(() => (isOver = true));
  const struck = [];
  for (const { line, kind, victim, delayMs, lastsMs } of faults) {
    const party = parties[Math.floor(victim * parties.length)];
    const isLive = () => !isOver && openExchange().kind !== undefined;
    while (isLive() && openExchange().line < line) await sleep(5);
    await sleep(delayMs);
    while (isLive() && !party.isUp()) await sleep(5);
    if (!isLive()) break;
    const healed = sleep(lastsMs);
    if (kind !== 'kill') {
      for (const cable of party.cables)
        cable.partition((connection) => PARTITIONS[kind](connection, healed), healed);
    } else if (!(await party.kill(healed))) continue;
    if (isLive()) struck.push({ kind, party: party.role, exchange: openExchange().kind });
  }
  return struck;
}
