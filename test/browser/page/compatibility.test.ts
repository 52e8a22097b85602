import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { projectPath, scratchFolder } from '../../support/files.js';

// The bundler rewrites new syntax for old browsers, but it does not replace the APIs or CSS features that they lack.

const require = createRequire(import.meta.url);
const { api, css, javascript } = require('@mdn/browser-compat-data');

const OLDEST_BROWSERS = require('../../../package.json').browserslist.map((query) => query.split(' >= '));

function isSupported({ __compat: { support } }) {
  return OLDEST_BROWSERS.every(([browser, oldest]) =>
    [support[browser]].flat().some((range) => {
      const isFrom = (version) => version && parseFloat(version.replace('≤', '')) <= parseFloat(oldest);
      const isStandard = !range.flags && !range.prefix && !range.alternative_name;
      return isStandard && isFrom(range.version_added) && !isFrom(range.version_removed);
    }),
  );
}

const listUnsupported = (features) => [
  ...new Set(features.filter(([, data]) => data?.__compat && !isSupported(data)).map(([name]) => name)),
];

/** Each name in the files that TypeScript traces to a built-in, with MDN's record of it. */
function findScriptFeatures(files) {
  const { config } = ts.readConfigFile(projectPath('gateway/page/tsconfig.json'), ts.sys.readFile);
  const settings = { ...config.compilerOptions, allowJs: true, lib: ['ESNext', 'DOM', 'DOM.Iterable'] };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, '.').options);
  const checker = program.getTypeChecker();
  const features = [];

  function visit(node) {
    ts.forEachChild(node, visit);
    const declaration = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.valueDeclaration;
    if (!declaration || !program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return;
    const name = node.text;
    const recordOf = (type) => api[type] ?? javascript.builtins[type];
    if (!ts.isPropertyAccessExpression(node.parent) || node.parent.name !== node)
      return void features.push([name, recordOf(name) ?? api.Window[name]]);
    // MDN files a member under the class that has it, and TypeScript may declare it on a mixin or a constructor.
    const receiver = node.parent.expression;
    const owners = [
      ts.isIdentifier(receiver) && receiver.text,
      checker.getTypeAtLocation(receiver).getNonNullableType().symbol?.name,
      declaration.parent.name?.text?.replace(/^Readonly|Object$/, ''),
    ];
    for (const owner of owners)
      features.push([`${owner}.${name}`, recordOf(owner)?.[name] ?? recordOf(owner)?.[`${name}_static`]]);
  }
  for (const file of files) visit(program.getSourceFile(file));
  return features;
}

function findStyleFeatures(text) {
  const find = (pattern, ...groups) =>
    [...text.matchAll(pattern)].flatMap(([, name]) => groups.map((group) => [name, group[name]]));
  return [
    ...find(/[{;]([a-z-]+):/g, css.properties),
    ...find(/:([a-z-]+)(?=[^;{}]*\{)/g, css.selectors),
    ...find(/@([a-z-]+)/g, css['at-rules']),
    ...find(/(?<![\w-])([a-z-]+)\(/g, css.types, css.types.color),
  ];
}

test('the page uses no API that a supported browser lacks', () => {
  // Types reveal more in the sources, and only the bundle has the libraries.
  const sources = readdirSync(projectPath('gateway/page'), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => projectPath(`gateway/page/${file}`));
  expect(listUnsupported(findScriptFeatures([...sources, projectPath('dist/page/page.js')]))).toEqual([]);
});

test('the page depends on no CSS feature that a supported browser lacks', () => {
  const features = findStyleFeatures(readFileSync(projectPath('dist/page/page.css'), 'utf8'));
  expect(listUnsupported(features)).toEqual([]);
});

test('the checks find features that are too new', () => {
  const script = 'AbortSignal.any([]); Object.groupBy([], String); new Set().union(new Set()); [1].at(0);';
  expect(listUnsupported(findScriptFeatures([scratchFolder().write('new.js', script)]))).toEqual([
    'AbortSignal.any',
    'Object.groupBy',
    'Set.union',
  ]);
  const style = '@starting-style{a:popover-open{field-sizing:content;color:light-dark(red,blue)}}';
  expect(listUnsupported(findStyleFeatures(style))).toEqual([
    'field-sizing',
    'popover-open',
    'starting-style',
    'light-dark',
  ]);
});

test('the manual names the browsers that the page is built for', () => {
  const manual = readFileSync(projectPath('docs/reference/frontend.md'), 'utf8').toLowerCase();
  for (const [name, version] of OLDEST_BROWSERS) expect(manual).toContain(`${name} ${version}`);
});
