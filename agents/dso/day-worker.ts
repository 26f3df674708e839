// The other end of `playOnThreads`.
import { parentPort } from 'node:worker_threads';
import { ERROR_KINDS, type FromThread, type ToThread } from './day-threads.js';
import type { MarketDay } from './market-day.js';
import { playIntoJournals } from './period.js';
import type { Answer } from './totals.js';

const tell = (news: FromThread): void => parentPort?.postMessage(news);

let take: (answer: Answer) => void;
const ask: MarketDay['ask'] = (...question) =>
  new Promise((resolve) => {
    take = resolve;
    tell({ ask: question });
  });

parentPort?.on('message', (message: ToThread) => {
  if ('answer' in message) return take(message.answer);
  playIntoJournals([message.day], message.output, () => ask, {
    onRound: (progress) => tell({ listener: 'onRound', progress }),
    onProgress: (progress) => tell({ listener: 'onProgress', progress }),
  }).then(
    () => tell({ isDone: true }),
    (error: unknown) => tell({ error, kind: ERROR_KINDS.findIndex((kind) => error instanceof kind) }),
  );
});
