import { expect } from 'vitest';
import { openPage } from '../browser.js';

export const soon = (read) => expect.poll(read, { timeout: 20_000 });

/** The page, with what a person does on it. */
export async function openLineup(url) {
  const opened = await openPage(url);
  const { page } = opened;
  const dialog = page.getByRole('dialog');
  const scope = async () => ((await dialog.count()) > 0 ? dialog : page);
  const press = async (name) => (await scope()).getByRole('button', { name, exact: true }).click();
  const textOf = async (locator) => (await locator.allInnerTexts()).join('\n').replace(/\s+/g, ' ');
  const shows = (locator, text) => soon(() => textOf(locator)).toMatch(text);
  const field = (name) => dialog.getByLabel(name, { exact: true });
  return {
    ...opened,
    dialog,
    press,
    shows,
    field,
    main: page.getByRole('main'),
    row: (text) => page.getByRole('row').filter({ hasText: text }),
    names: () => page.locator('td.name .title').allTextContents(),
    group: (name) => dialog.getByRole('region', { name, exact: true }),
    async fill(values) {
      for (const [name, value] of Object.entries(values)) await field(name).fill(String(value));
    },
    /** Waits for the outcome of a write, and closes it. */
    async finish(text) {
      await shows(dialog.getByRole('status'), text);
      await press('Close');
      await dialog.waitFor({ state: 'detached' });
    },
    async drop(name, content) {
      await page.getByRole('button', { name: 'Import a file' }).waitFor();
      const dataTransfer = await page.evaluateHandle(
        ([name, bytes]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(bytes)], name));
          return transfer;
        },
        [name, [...Buffer.from(content)]],
      );
      await page.dispatchEvent('body', 'drop', { dataTransfer });
    },
    async download(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), press(name)]);
      return Buffer.concat(await (await download.createReadStream()).toArray()).toString();
    },
    async signIn(key) {
      await page.getByLabel('API key').fill(key);
      await press('Sign in');
    },
  };
}
