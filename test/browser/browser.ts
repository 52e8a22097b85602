import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { launchChromium } from '../support/chromium.js';

// Each page has cookies and storage of its own, so one browser serves a worker's tests. It ends with the worker.
let browser;

/** A page, with the errors that it logs and the URLs that it asks for. */
export async function openPage(url) {
  const page = await (await (browser ??= launchChromium())).newPage();
  onTestFinished(() => page.context().close());
  const errors = [];
  const requests = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()),
  );
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, errors, requests };
}

/** Keeps a picture in the folder that SCREENSHOTS names, for a person to look at. */
export async function photograph(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}
