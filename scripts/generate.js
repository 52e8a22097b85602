// Writes the files and tables that derive from the source. With --check, only lists the stale ones.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { profileSchema } from '../dist/config/schema/profile.js';
import { configSchema } from '../dist/config/schema/settings.js';
import { toEditorSchema } from './generate/json-schemas.js';
import { pageTypes } from './generate/page-types.js';
import { errorsTable, settingsTable } from './generate/tables.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8').replaceAll('\r\n', '\n') : '');
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
// The command runs in dist, because a .env in the project's root would change the document.
const document = execFileSync(process.execPath, ['cli/main.js', 'openapi'], {
  cwd: 'dist',
  env: {},
  encoding: 'utf8',
});
const withTable = (page, table) =>
  read(page).replace(/(?<=<!-- npm run generate -->\n)[^]*(?=<!-- end -->)/, () => `\n${table}\n\n`);

const FILES = {
  'config/config.schema.json': json(toEditorSchema(configSchema, 'nmm-gateway configuration')),
  'config/profile.schema.json': json(toEditorSchema(profileSchema, 'nmm-gateway profile')),
  'openapi/openapi.json': document,
  'docs/reference/settings.md': withTable('docs/reference/settings.md', settingsTable()),
  'docs/reference/errors.md': withTable('docs/reference/errors.md', errorsTable()),
  'gateway/page/api/schemas.d.ts': await pageTypes(JSON.parse(document)),
};

for (const [file, content] of Object.entries(FILES)) {
  if (read(file) === content) continue;
  if (process.argv.includes('--check')) {
    console.error(`${file} is stale. Run: npm run generate`);
    process.exitCode = 1;
  } else writeFileSync(file, content);
}
