import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { codeBlocks, PAGES } from '../support/docs.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { runCli, runProcess } from '../support/processes.js';

const read = (path) => readFileSync(projectPath(path), 'utf8');
const variablesOf = (text) =>
  Object.fromEntries([...text.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [name, `the-secret-of-${name}`]));

test('generated files are current', async () => {
  expect(await runProcess(process.execPath, [projectPath('scripts/generate.js'), '--check'])).toMatchObject({
    status: 0,
    stderr: '',
  });
});

const ajv = new Ajv({ strict: false });
const fitsConfigSchema = ajv.compile(JSON.parse(read('config/config.schema.json')));
const fitsProfileSchema = ajv.compile(JSON.parse(read('config/profile.schema.json')));
const examples = PAGES.flatMap((page) =>
  codeBlocks(page)
    // Prometheus's rules are the only YAML in the manual that is not the gateway's.
    .filter(({ language, code }) => language === 'yaml' && !code.startsWith('groups:'))
    .map(({ code }) => [page, code]),
);
const shipped = ['config/example.yaml', 'config/demo.yaml'].map((file) => [file, read(file)]);

test.each([...examples, ...shipped])(
  'a config in %s passes check and the JSON Schema',
  async (_page, text) => {
    const file = scratchFolder().write('gateway.yaml', text);
    const isProfile = 'expose' in parse(text);
    const { stderr } = await runCli(isProfile ? ['check'] : ['check', '--config', file], {
      ...(isProfile && { NMM_PROFILE: file }),
      ...(!parse(text).upstreams && { NMM_URL: 'localhost' }),
      ...variablesOf(text),
    });
    expect(stderr).toBe('The configuration is valid.\n');
    const fits = isProfile ? fitsProfileSchema : fitsConfigSchema;
    expect(fits(parse(text)) || fits.errors).toBe(true);
  },
);

test.each(['config', 'profile'])('every key of the %s schema has a description for the editor', (name) => {
  const keys = [];
  (function collect(node, path) {
    if (typeof node !== 'object' || node === null) return;
    for (const [key, schema] of Object.entries(node.properties ?? {})) {
      keys.push({ key: `${path}.${key}`, description: schema.description });
      collect(schema, `${path}.${key}`);
    }
    for (const [keyword, inner] of Object.entries(node)) if (keyword !== 'properties') collect(inner, path);
  })(JSON.parse(read(`config/${name}.schema.json`)), '');
  expect(keys.map(({ key }) => key)).toContain('.routes.result.wireType');
  expect(keys.filter(({ description }) => !description)).toEqual([]);
});

test('the JSON Schemas refuse a misspelt key', () => {
  expect(fitsProfileSchema(parse(read('config/profiles/tvcaster.yaml')))).toBe(true);
  expect(fitsProfileSchema({ routes: [{ route: 'GET /a', call: 'a', cache: 1 }] })).toBe(false);
  expect(fitsConfigSchema({ listen: { prot: 1 } })).toBe(false);
});

test("the Kubernetes manifest's config passes check, and no probe depends on the appliance", async () => {
  const [configMap, deployment] = parseAllDocuments(read('config/deploy/kubernetes.yaml')).map((each) =>
    each.toJS(),
  );
  const folder = scratchFolder();
  for (const name of ['password', 'portal-key']) folder.write(name, 'a-secret-of-some-length\n');
  const file = folder.write('gateway.yaml', configMap.data['gateway.yaml'].replaceAll('../secrets/', ''));
  expect((await runCli(['check', '--config', file], { GATEWAY_HOST: '0.0.0.0' })).status).toBe(0);

  const [sidecar] = deployment.spec.template.spec.initContainers;
  const probes = Object.entries(sidecar).filter(([key]) => key.endsWith('Probe'));
  expect(probes.map(([, probe]) => probe.httpGet.path)).toEqual(['/healthz', '/healthz']);
});

test('links lead somewhere', () => {
  const hasHeading = (file, anchor) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].some(
      ([, text]) =>
        text
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-') === anchor,
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const file = path ? join(dirname(page), path) : page;
      return existsSync(projectPath(file)) && (!anchor || hasHeading(file, anchor))
        ? []
        : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
