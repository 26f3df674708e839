import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Block, Page, Section } from './page.js';

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(tag: string, text: string, attributes: string = ''): string {
  return `<${tag}${attributes && ` ${attributes}`}>${escape(text)}</${tag}>`;
}

/** Seven digits are more than a chart can show, and halve the file. */
function embed(data: Block): string {
  const json = JSON.stringify(data, (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(7)) : value,
  );
  return `<div class="drawn"><script type="application/json">${json.replaceAll('<', '\\u003c')}</script></div>`;
}

const link = (text: string, target: string): string => element('a', text, `href="${escape(target)}"`);

function renderTable([header, ...rows]: string[][], links: (string | undefined)[] = []): string {
  const heading = (label: string, target?: string): string =>
    target
      ? `<th scope="row">${link(label, target)}</th>`
      : element('th', label.trim(), `scope="row"${label.startsWith(' ') ? ' class="part"' : ''}`);
  const row = ([label, ...cells]: string[], k: number): string =>
    `<tr>${heading(label, links[k])}${cells.map((cell) => element('td', cell)).join('')}</tr>`;
  const head = header.map((cell) => element('th', cell, 'scope="col"')).join('');
  return `<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${rows.map(row).join('')}</tbody></table></div>`;
}

function renderBlock(block: Block): string {
  if ('text' in block) return element('p', block.text);
  if ('table' in block) return renderTable(block.table, block.links);
  if (!('cards' in block)) return embed(block);
  const cards = block.cards.map(
    ({ label, value, note }) =>
      `<li>${element('span', label)}${element('strong', value)}${element('span', note)}</li>`,
  );
  return `<ul class="cards">${cards.join('')}</ul>`;
}

let bundle: { script: string; style: string; digest: Buffer } | undefined;

function bundled(): NonNullable<typeof bundle> {
  if (bundle) return bundle;
  const [script, style] = ['main.js', 'style.css'].map((name) =>
    readFileSync(new URL(`./bundle/${name}`, import.meta.url), 'utf8'),
  );
  return (bundle = { script, style, digest: createHash('sha256').update(script).digest() });
}

/** What a period's folder holds for the pages of its days. The name follows the content, so no page gets another version's. */
export function sharedScript(): { name: string; script: string } {
  const { script, digest } = bundled();
  return { name: `charts-${digest.toString('hex', 0, 4)}.js`, script };
}

export function renderSections(sections: readonly Section[]): string {
  return sections
    .map(
      ({ heading, blocks }, k) =>
        `<section id="section-${k + 1}">${element('h2', heading)}\n${blocks.map(renderBlock).join('\n')}</section>`,
    )
    .join('\n');
}

function renderOpening({ answer, sections }: Page): string {
  const links = sections.map(({ heading }, k) => link(heading, `#section-${k + 1}`));
  return [
    answer && `<div class="answer">${element('p', answer.sentence)}${element('p', answer.basis)}</div>`,
    answer && links.length > 2 && `<nav aria-label="Sections">${links.join('')}</nav>`,
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * One file that works offline, unless it `isDay` of a period and takes the script from the folder above.
 * Its policy allows no script within the page but its own, and no request but a live page's to its server.
 */
export function renderPage(page: Page, { isLive = false, isDay = false } = {}): string {
  const { title, subtitle, sections } = page;
  const { script, style, digest } = bundled();
  const { name } = sharedScript();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${isDay ? "'self' file:" : `'sha256-${digest.toString('base64')}'`}; style-src 'unsafe-inline'; img-src data:${isLive ? "; connect-src 'self'" : ''}">
<link rel="icon" href="data:,">
${element('title', `${title} · stackelgrid`)}
<style>${style}</style>
</head>
<body>
<header>${element('h1', title)}${element('p', subtitle)}${isDay ? link('The whole period', '../report.html') : ''}</header>
${renderOpening(page)}
<main${isLive ? ' data-live' : ''}>
<noscript><p>The charts need JavaScript.</p></noscript>
${renderSections(sections)}
</main>
<footer>Written by stackelgrid. The game is that of Li et al., Energies 2025, doi:10.3390/en18154123.${isDay ? ` The charts need ${name} in the folder above.` : ''}</footer>
${isDay ? `<script src="../${name}"></script>` : `<script>${script}</script>`}
</body>
</html>
`;
}
