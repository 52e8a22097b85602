import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { draftRoutes } from '../../gateway/cli/discover/draft-routes.js';
import { parseSignatures } from '../../gateway/discovery/signatures.js';
import { runWithPeer } from '../support/gateway.js';

function draft(help, ...signatures) {
  const method = { name: 'shop.add', help, signatures: parseSignatures(signatures) };
  return parse(draftRoutes([method], { takenPaths: [], knownParams: [], notes: [] })).routes;
}

test.each([
  [
    'types before names',
    'Adds it.\n\n  @param string item  What to\n    add.\n  @param int count  Optional.',
  ],
  ['PHPDoc', 'Adds it.\n@param string $item What to add.\n@param int $count Optional.'],
  ['JSDoc', 'Adds it.\n@param {string} item - What to add.\n@param {int} [count=1]'],
  [
    'Epydoc',
    'Adds it.\n@param item: What to add.\n@type item: str\n@param count: (optional)\n@type  count: int',
  ],
  [
    'Sphinx',
    'Adds it.\n\n:param str item: What to add.\n:param int count: Defaults to 1.\n:raises X: Never.',
  ],
  [
    'Google',
    'Adds it.\n\nArgs:\n    item (str): What to\n        add.\n    count (int, optional): How many.',
  ],
  [
    'NumPy',
    'Adds it.\n\nParameters\n----------\nitem : str\n    What to add.\ncount : int, optional\n    How many.',
  ],
  ['a prototype', 'int shop.add(string item, int count=1)\nAdds it.\n@param item What to add.'],
  ['brackets', 'add(string item[, int count])\r\n\r\nAdds it.\r\n@param item: What to add.'],
  ['annotations', 'add(self, item: str, count: int = 1) -> int\nAdds it.\n:param item: What to add.'],
])('reads the parameters from help in the style of %s', (_style, help) => {
  expect(draft(help)).toEqual([
    {
      route: 'POST /shop/add',
      call: 'shop.add',
      summary: 'Adds it',
      params: [
        { name: 'item', type: 'string', description: 'What to add.' },
        expect.objectContaining({ name: 'count', type: 'int', optional: true }),
      ],
    },
  ]);
});

test.each([
  ['an example', 'add(2, 3) => 5'],
  ['bare types', 'add(int, int)'],
  ['too few names', '@param second The other one.'],
  ['one name twice', '@param a One.\n@param a Two.'],
])('takes no names from %s', (_name, help) => {
  expect(draft(help, ['int', 'int', 'int'])[0].params.map(({ name }) => name)).toEqual(['arg1', 'arg2']);
});

test('a parameter before a required one is required, whatever the help says', () => {
  expect(draft('@param a Optional.\n@param b Needed.')[0].params[0].optional).toBeUndefined();
});

test('overloads make one route, which reaches each of them', async () => {
  const routes = draft(
    '@param item Costs ${PRICE}.\n@param count',
    ['int', 'int'],
    ['int', 'string', 'double'],
  );
  expect(routes).toHaveLength(1);
  const { peer, gateway } = await runWithPeer(() => 1, { routes });
  await gateway.post('/shop/add', { item: 7 });
  await gateway.post('/shop/add', { item: 'tea', count: 2 });
  expect(peer.calls.map(({ params }) => params)).toEqual([[7], ['tea', 2]]);
  expect(peer.calls[1].xml).toContain('<double>2.0</double>');
});

test('the draft of a method without a signature is short, points to --draft, and works', async () => {
  const methods = ['a', 'b'].map((name) => ({ name, help: 'Does it.', signatures: [] }));
  const text = draftRoutes(methods, { takenPaths: [], knownParams: [], notes: [] });
  expect(text.match(/--draft/g)).toHaveLength(1);
  expect(text.slice(text.indexOf('- route')).trimEnd().split('\n')).toHaveLength(8);
  const { peer, gateway } = await runWithPeer(() => 1, { routes: parse(text).routes });
  await gateway.post('/a');
  await gateway.post('/b', { arg1: [7], arg2: { x: 'y' } });
  expect(peer.calls.map(({ params }) => params)).toEqual([[], [[7], { x: 'y' }]]);
});
