import type { UpstreamConfig } from '../../config/config.js';
import { isSystemMethod } from '../../discovery/introspection-results.js';
import { createExposure } from '../../discovery/expose.js';
import { chooseUpstream, type UpstreamOptions } from '../choose-upstream.js';
import { describeMethods } from '../connect.js';
import { draftRoutes } from './draft-routes.js';
import { print, printError } from '../terminal/output.js';
import { findListedProfile, type ShippedProfile } from '../profiles.js';
import { writeAtomically } from '../write-file.js';

interface DiscoverOptions extends UpstreamOptions {
  out?: string;
  force?: boolean;
}

/** Runs the `discover` command: drafts a profile with a route for each method that a live server lists. */
export async function discover(options: DiscoverOptions): Promise<void> {
  const draft = await draftFor(chooseUpstream(options));
  if (!options.out) return print(draft.trimEnd());
  writeAtomically(options.out, draft, options.force ?? false);
  printError(`Wrote ${options.out}. Try it with: nmm-gateway check --config ${options.out}`);
}

async function draftFor(config: UpstreamConfig): Promise<string> {
  const notes: string[] = [];
  let fitting: ShippedProfile | undefined;
  const methods = await describeMethods(config, (listed) => {
    fitting = findListedProfile(listed);
    return chooseMethods(listed, config, fitting, notes);
  });
  if (!methods) {
    throw new Error(
      'The server does not list its methods (system.listMethods). `nmm-gateway doctor` tells whether a profile fits it. ' +
        "If none does, draft each route from a call: nmm-gateway call METHOD ARGS --draft 'GET /path'",
    );
  }
  if (methods.length === 0)
    throw new Error('There is nothing to draft: each method has a route already, or is hidden by "expose".');
  return draftRoutes(methods, {
    takenPaths: [...config.operations, ...config.ledgers].map(({ path }) => path),
    knownParams: fitting?.routes.flatMap(({ params }) => params) ?? [],
    notes,
  });
}

/** Returns the methods to draft routes for. Appends a line to `notes` for those that it omits, with the reason. */
function chooseMethods(
  listed: string[],
  config: UpstreamConfig,
  fitting: ShippedProfile | undefined,
  notes: string[],
): string[] {
  let names = listed.filter(createExposure(config.expose)).filter((name) => !isSystemMethod(name));
  if (fitting && fitting.name !== config.profile) {
    notes.push(`The profile "${fitting.name}" has finished routes for this server.`);
    // A profile hides methods because they are dangerous, and a route would open them to every caller who may write.
    const safe = config.expose.allow.includes('*') ? names.filter(createExposure(fitting.expose)) : names;
    if (safe.length < names.length)
      notes.push(
        `Left out: ${names.length - safe.length} methods that it hides. Name one in expose.allow to draft it.`,
        'This draft hides nothing from /rpc: use it beside that profile, or copy its `expose`.',
      );
    names = safe;
  }
  for (const { verb, path, method } of config.operations) {
    if (names.includes(method)) notes.push(`Left out: ${method}, which is ${verb} ${path} already.`);
    names = names.filter((name) => name !== method);
  }
  return names;
}
