import type { Block, Choice } from '../page.js';
import { append, drawCharts } from './figure.js';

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

for (const holder of document.querySelectorAll('.drawn')) {
  const block = JSON.parse(holder.querySelector('script')?.textContent ?? '{}') as Block;
  if ('charts' in block) drawCharts(holder, block.charts);
  if ('pick' in block) drawPicker(holder, block.pick, block.choices);
}
