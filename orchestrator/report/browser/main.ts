import type { Block, Choice } from '../page.js';
import { append, drawCharts } from './figure.js';

const POLL_MS = 1000;
const ANSWER_MS = 10_000;

function drawPicker(parent: Element, label: string, choices: readonly Choice[]): void {
  const select = append(append(parent, 'label', { textContent: label }), 'select');
  for (const choice of choices) append(select, 'option', { textContent: choice.label });
  const paragraph = append(parent, 'p');
  let remove = (): void => undefined;
  const show = (): void => {
    const { text, charts } = choices[select.selectedIndex];
    remove();
    paragraph.textContent = text;
    remove = drawCharts(parent, charts);
  };
  select.onchange = show;
  show();
}

/** Returns the functions that remove the charts again. */
function drawAll(): (() => void)[] {
  return [...document.querySelectorAll('.drawn')].flatMap((holder) => {
    const block = JSON.parse(holder.querySelector('script')?.textContent ?? '{}') as Block;
    if ('pick' in block) drawPicker(holder, block.pick, block.choices);
    return 'charts' in block ? [drawCharts(holder, block.charts)] : [];
  });
}

async function fetchSections(): Promise<string> {
  try {
    const response = await fetch('sections', { signal: AbortSignal.timeout(ANSWER_MS) });
    return response.ok ? await response.text() : "<p>The folder's status cannot be read.</p>";
  } catch {
    return '<p>This page has lost its server. Start stackelgrid watch again.</p>';
  }
}

async function keepUpToDate(main: Element, removers: (() => void)[]): Promise<never> {
  for (let shown = ''; ; await new Promise((resolve) => setTimeout(resolve, POLL_MS))) {
    const sections = await fetchSections();
    if (sections === shown) continue;
    const { scrollY } = window;
    for (const remove of removers) remove();
    // The server has escaped all text.
    main.innerHTML = shown = sections;
    removers = drawAll();
    window.scrollTo({ top: scrollY });
  }
}

const removers = drawAll();
const live = document.querySelector('main[data-live]');
if (live) void keepUpToDate(live, removers);
