import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { projectPath, scratchFolder } from '../../support/files.js';
import { runProcess } from '../../support/processes.js';

/** Each export of the built package, with the code of its `@example` as an editor would show it. */
function listExports() {
  const entry = projectPath('dist/index.d.ts');
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((alias) => {
      const tag = checker
        .getAliasedSymbol(alias)
        .getJsDocTags(checker)
        .find(({ name }) => name === 'example');
      return { name: alias.name, code: /```ts\n([^]*)```/.exec(ts.displayPartsToString(tag?.text))?.[1] };
    });
}

/** A project that depends on this package. */
function createProject() {
  const folder = scratchFolder();
  const modules = join(folder.path, 'node_modules');
  mkdirSync(modules);
  symlinkSync(projectPath('.'), join(modules, 'nmm-gateway'));
  for (const name of ['@types', 'express'])
    symlinkSync(projectPath(`node_modules/${name}`), join(modules, name));
  folder.write('package.json', '{"type": "module"}');
  return folder;
}

test('every export has an example that compiles, runs, and prints what its comments say', async () => {
  const examples = listExports();
  expect(examples.map(({ name }) => name)).toContain('startGateway');
  expect(examples.filter(({ name, code }) => !code?.includes(name))).toEqual([]);

  const project = createProject();
  const runNode = (...args) => runProcess(process.execPath, args, { cwd: project.path });
  const files = examples.map(({ name, code }) => project.write(`${name}.ts`, code));
  const flags = '--strict --skipLibCheck --module nodenext --types node'.split(' ');
  expect(await runNode(projectPath('node_modules/typescript/bin/tsc'), ...flags, ...files)).toMatchObject({
    status: 0,
    stdout: '',
  });
  for (const { name, code } of examples) {
    const stdout = [...code.matchAll(/console\.log.*; \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join('');
    expect(await runNode(`${name}.js`), name).toEqual({ status: 0, stdout, stderr: '' });
  }
});
