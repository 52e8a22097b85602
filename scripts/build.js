// Compiles the gateway, and bundles the page if any of its sources is newer than the bundle.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// --build compares modification times, so it is quick when nothing has changed.
// The compiler writes to standard error, because standard output is reserved for the gateway's log or `npm pack`.
const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '--build'], {
  stdio: ['ignore', 2, 2],
});
if (status !== 0) process.exit(status ?? 1);

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = readdirSync('gateway/page', { recursive: true }).map((file) => `gateway/page/${file}`);
const builtAt = Math.min(changedAt('dist/page/page.js'), changedAt('dist/page/page.css'));

if (
  [...sources, 'scripts/build.js', 'package.json', 'package-lock.json'].some(
    (file) => changedAt(file) >= builtAt,
  )
) {
  const { build } = await import('vite');
  const { browserslist } = JSON.parse(readFileSync('package.json', 'utf8'));
  await build({
    configFile: false,
    envDir: false,
    logLevel: 'warn',
    build: {
      outDir: 'dist/page',
      target: browserslist.map((query) => query.replace(' >= ', '')),
      modulePreload: false,
      // Writes the licence notices of the bundled libraries.
      license: { fileName: 'licenses.md' },
      rolldownOptions: {
        input: 'gateway/page/main.tsx',
        output: { entryFileNames: 'page.js', assetFileNames: 'page[extname]' },
      },
    },
  });
}
