import { BarChart, BoxplotChart, HeatmapChart, LineChart, ScatterChart } from 'echarts/charts';
import { GridComponent, LegendComponent, TooltipComponent } from 'echarts/components';
import { type ECharts, init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { Chart } from '../page.js';
import { toOptions } from './options.js';

use([
  BarChart,
  BoxplotChart,
  HeatmapChart,
  LineChart,
  ScatterChart,
  GridComponent,
  LegendComponent,
  TooltipComponent,
  SVGRenderer,
]);

const EXPORT_SIZE = { width: 720, height: 400 };

export function append<Tag extends keyof HTMLElementTagNameMap>(
  parent: Element,
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/** Saves at one size, whatever the screen, with the series that the reader has left on. */
function saveAsSvg(chart: Chart, shown: ECharts): void {
  const holder = document.createElement('div');
  const copy = init(holder, null, { renderer: 'svg', ...EXPORT_SIZE });
  copy.setOption({
    ...toOptions(chart, EXPORT_SIZE.width),
    backgroundColor: 'white',
    legend: shown.getOption().legend,
  });
  const svg = new XMLSerializer().serializeToString(holder.querySelector('svg') as SVGSVGElement);
  copy.dispose();
  const href = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  Object.assign(document.createElement('a'), { href, download: `${chart.id}.svg` }).click();
}

/** Draws charts into `parent`, and returns the function that removes them. */
export function drawCharts(parent: Element, charts: readonly Chart[]): () => void {
  const grid = append(parent, 'div', { className: 'charts' });
  // All figures are laid out before any is drawn, so that each is drawn at its final width.
  const frames = charts.map((chart) => {
    const figure = append(grid, 'figure', { id: chart.id });
    const caption = append(figure, 'figcaption', { textContent: chart.title });
    const button = append(caption, 'button', { textContent: 'Save SVG' });
    return {
      chart,
      button,
      plot: append(figure, 'div', { className: 'plot', role: 'img', ariaLabel: chart.title }),
    };
  });
  const removers = frames.map(({ chart, button, plot }) => {
    const drawn = init(plot, null, { renderer: 'svg' });
    drawn.setOption(toOptions(chart, plot.clientWidth));
    button.onclick = () => saveAsSvg(chart, drawn);
    const observer = new ResizeObserver(() => {
      if (drawn.getWidth() === plot.clientWidth) return;
      drawn.resize();
      drawn.setOption(toOptions(chart, plot.clientWidth));
    });
    observer.observe(plot);
    return (): void => {
      observer.disconnect();
      drawn.dispose();
    };
  });
  return () => {
    for (const remove of removers) remove();
    grid.remove();
  };
}
