import { join } from 'node:path';
import { expect } from 'vitest';
import { createClientProject } from '../../support/client-project.js';
import { scratchFolder } from '../../support/files.js';
import { runGateway } from '../../support/gateway.js';
import { runCli } from '../../support/processes.js';

/**
 * Drafts each route from its call, checks the unedited profile with `doctor`, and serves it. Returns the value of
 * `expression`, in a program whose `api` is a client that was generated from the drafts.
 */
export async function runClientOfDrafts({ url, user, password }, callsByRoute, expression) {
  const profile = join(scratchFolder().path, 'drafts.yaml');
  const env = { NMM_URL: url, NMM_USER: user, NMM_PASSWORD: password, NMM_PROFILE: profile };
  const drafts = Object.entries(callsByRoute).map(([route, words]) => [
    'call',
    ...words,
    '--draft',
    route,
    '--out',
    profile,
  ]);
  for (const args of [...drafts, ['doctor']]) {
    const { status, stdout, stderr } = await runCli(args, env);
    expect(status, stdout + stderr).toBe(0);
  }
  const gateway = await runGateway({ upstreams: { drafted: { url, user, password, profile } } });
  const compileAndRun = await createClientProject(gateway.url, '?only=declared');
  const printed = await compileAndRun(`
    import createClient from 'openapi-fetch';
    import type { paths } from './api.js';
    const api = createClient<paths>({ baseUrl: '${gateway.url}' });
    console.log(JSON.stringify(${expression}));`);
  return JSON.parse(printed);
}
