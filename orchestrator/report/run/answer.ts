import { mean } from '../../../agents/common/numbers.js';
import { formatAmount } from '../../results/amounts.js';
import { afterOf, figuresOf } from '../../results/figures.js';
import { isTelling, totalOf } from '../../results/outcome.js';
import type { EvaluationResult, Result } from '../../results/result.js';
import { aimAt, answerFor, counted, restsOn } from '../answer.js';
import { headlineOf, headlineSentence } from '../headline.js';
import type { Answer } from '../page.js';

function evaluationSentence({ baseline, evaluated, currency }: EvaluationResult): string {
  if (!isTelling(evaluated.dsoRevenue, evaluated.standardError))
    return 'What this tariff earns the DSO is lost in the noise of the totals that it received.';
  if (baseline)
    return answerFor('This tariff', aimAt('dsoRevenue', currency), figuresOf(baseline), figuresOf(evaluated));
  const [cost, violated] = [totalOf(evaluated, (vpp) => vpp.cost), evaluated.network?.violatedSteps];
  return (
    `This tariff earns the DSO ${evaluated.isEstimate ? 'about ' : ''}${formatAmount(evaluated.dsoRevenue)} ${currency} day ahead` +
    (cost === undefined ? '' : `, and the day costs the VPPs ${formatAmount(cost)} ${currency}`) +
    (violated ? `, but the feeder is beyond its limits in ${violated} of the steps.` : '.')
  );
}

/** Of a day without a sheet. */
export function dayAnswer(result: Result): Answer {
  const { grid, currency, seed } = result;
  const { vpps } = afterOf(result);
  const spread = mean(grid.buyPrice.map((price, t) => price - grid.sellPrice[t]));
  const grounds = [
    'one day',
    `a mean spread of ${formatAmount(spread)} ${currency}/MWh between the grid's prices`,
    vpps.some(({ markup }) => markup)
      ? 'VPPs that shade their replies'
      : vpps.every(({ cost }) => cost !== undefined)
        ? 'truthful replies'
        : 'replies that are taken as true',
  ];
  if ('evaluated' in result) return { sentence: evaluationSentence(result), basis: restsOn(...grounds) };
  const { baseline, optimized, uncertainty, history, walkedAway } = result;
  return {
    sentence: headlineSentence(walkedAway ? 'Walking away' : 'The best tariff found', headlineOf(result), [
      figuresOf(baseline, uncertainty?.baseline),
      figuresOf(optimized, uncertainty?.optimized),
    ]),
    basis: restsOn(
      ...grounds,
      uncertainty && `${counted(uncertainty.settings.samples, 'sample')} of the wind`,
      `a search of ${counted(history.length, 'round')} with seed ${seed}, which may have missed a better tariff`,
    ),
  };
}
