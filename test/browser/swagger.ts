export async function expand(page, verb, path) {
  const block = page.locator(`.opblock-${verb}`, { has: page.locator(`[data-path="${path}"]`) });
  await block.locator('.opblock-summary-control').click();
  await block.getByRole('button', { name: 'Execute' }).waitFor();
  return block;
}

export async function execute(block) {
  await block.getByRole('button', { name: 'Execute' }).click();
  const row = block.locator('.live-responses-table .response');
  const status = Number(await row.locator('.response-col_status').innerText());
  const [text] = await row.locator('.highlight-code code').allInnerTexts();
  return { status, body: text && JSON.parse(text) };
}
