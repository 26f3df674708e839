import type { Result } from '../results/result.js';
import { formatAmount } from '../results/text.js';

/** In a smaller fleet, one VPP is often the only buyer or seller in a step. */
const SMALL_FLEET = 10;

export function smallFleetWarnings(mode: Result['privacy']['mode'], vpps: number): string[] {
  return mode !== 'open' && vpps < SMALL_FLEET
    ? [`${vpps} VPPs are too few to hide among: a total is often one VPP's own trade.`]
    : [];
}

/** What a reader must know about a run's privacy mode. */
export function privacyNotes(result: Result): string[] {
  const { privacy } = result;
  if (privacy.mode === 'open') return [];
  const focus = 'evaluated' in result ? result.evaluated : result.optimized;
  const notes = [
    `In ${privacy.mode} mode the DSO received only totals.`,
    ...smallFleetWarnings(privacy.mode, focus.vpps.length),
  ];
  if (privacy.mode === 'secure-sum') return notes;
  const { epsilon, delta, noise, isNoiseSecret } = privacy;
  notes.push(
    `Each total of trades carries noise of ${formatAmount(noise.tariff.sigma)} MW, for ε = ${epsilon} and δ = ${delta} over the whole run.`,
  );
  if (!isNoiseSecret)
    notes.push(
      'The noise comes from the seed, so that it repeats; the DSO knows the seed and could remove it. A deployment draws real secrets.',
    );
  notes.push(
    focus.isEstimate
      ? "Without every VPP's private file, the figures are the DSO's noisy estimates and may be far off."
      : "Revenues are the true ones, from the VPPs' private files; only revenue by round is as the DSO saw it.",
  );
  return notes;
}
