/** A shorter wait is not worth a word. */
const LEAST_SECONDS = 10;

function inWords(seconds: number): string {
  if (seconds < 90) return `${5 * Math.round(seconds / 5)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/**
 * Returns a function that hears how much of `total` is done, and gives a phrase to end a line of progress with. The
 * pace counts from the first call, so neither the start-up nor what a resumed run replays is part of it.
 */
export function trackTimeLeft(): (done: number, total: number, seconds?: number) => string {
  let first: { done: number; seconds: number } | undefined;
  return (done, total, seconds = performance.now() / 1000) => {
    first ??= { done, seconds };
    const left = done > first.done ? ((total - done) * (seconds - first.seconds)) / (done - first.done) : 0;
    return left < LEAST_SECONDS ? '' : `, about ${inWords(left)} left`;
  };
}
