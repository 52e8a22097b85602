import { expect, test } from 'vitest';
import { codeBlocks, PAGES } from '../support/docs.js';
import { runProcess, serveCli } from '../support/processes.js';

/** Each `$ command` of a page, with the JSON below it. "…" stands for any text. */
function exchangesOf(page) {
  const anyText = (_name, value) => (value === '…' ? expect.any(String) : value);
  return codeBlocks(page)
    .filter(({ language }) => language === 'console')
    .flatMap(({ code }) => code.replaceAll('\\\n', '').split(/^\$ /m).slice(1))
    .map((exchange) => {
      const [command, ...output] = exchange.split('\n');
      return { command, answer: JSON.parse(output.join(''), anyText) };
    });
}

test.each(PAGES.filter((page) => exchangesOf(page).length > 0))(
  'the demo answers as %s says',
  async (page) => {
    const demo = await serveCli(['demo']);
    await demo.waitFor(/SIMULATED/);
    await demo.discovered();
    for (const { command, answer } of exchangesOf(page)) {
      const { stdout } = await runProcess('sh', ['-c', command.replace('http://127.0.0.1:8080', demo.url)]);
      expect(JSON.parse(stdout)).toEqual(answer);
    }
  },
);
