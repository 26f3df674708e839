import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, 'No Chromium was found. Install it, or name it in CHROMIUM');
  return chromium.launch({ executablePath });
}

/** Opens a file. When the test ends, it fails on any console message, page error, dialog or request, but for a day's script. */
export async function openReport(t, browser, file, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const url = pathToFileURL(file).href;
  const trouble = [];
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('dialog', (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  const isOwn = (asked) =>
    asked === url ||
    (/\d-\d\d\/report\.html$/.test(url) && asked.startsWith(new URL('../charts-', url).href));
  page.on('request', (request) => isOwn(request.url()) || trouble.push(request.url()));
  await page.goto(url);
  t.after(() => assert.deepEqual(trouble, []));
  return page;
}

export const chartIds = (page) =>
  page.$$eval('figure:has(svg path)', (figures) => figures.map((figure) => figure.id));

/** The texts that a chart shows on hover, sweeping it from left to right. */
export async function hoverTexts(page, id, height = 0.3) {
  const plot = page.locator(`#${id} .plot`);
  const { width, height: full } = await plot.boundingBox();
  const texts = new Set();
  for (let x = 60; x < width - 10; x += 45) {
    await plot.hover({ position: { x, y: full * height } });
    await page.waitForTimeout(70);
    texts.add((await plot.locator('> div').last().innerText()).replace(/\s+/g, ' '));
  }
  return [...texts].join('\n');
}
