import { existsSync, rmSync } from 'node:fs';
import type { UpstreamConfig } from '../../config/config.js';
import { readText } from '../../config/sources/files.js';
import { formatKey } from '../../config/sources/source.js';
import { parseHelp } from '../../discovery/help.js';
import { checkRoute } from '../../operations/checks/route.js';
import { createOperation } from '../../operations/operation.js';
import { type ReportMistake, routes, verbAndPath } from '../../operations/schema/route.js';
import type { RpcValue } from '../../xmlrpc/values.js';
import { splitProse } from '../discover/draft-routes.js';
import { print, printError, printWarnings } from '../terminal/output.js';
import { writeAtomically } from '../write-file.js';
import { type EditedProfile, EMPTY_PROFILE, withRoute } from './profile-file.js';
import { draftRequest } from './request.js';
import { type DraftedRoute, withComment } from './route-yaml.js';
import { inferSchema } from './schema.js';

/** The flags of the `call` command that control drafting. */
export interface DraftOptions {
  /** The route, such as "GET /items". */
  draft: string;
  out?: string | undefined;
  force?: boolean | undefined;
}

/** The call that the user typed, with the method's help if the server has any. */
interface SampleCall {
  method: string;
  args: RpcValue[];
  help: string;
}

/** Drafts everything of a route except its result, which needs the reply. Throws if the route would be invalid. */
function draftBeforeReply(
  route: string,
  { method, args, help }: SampleCall,
  config: UpstreamConfig,
): DraftedRoute {
  const { error } = verbAndPath.safeParse(route);
  if (error) throw new Error(`--draft: ${error.issues[0]!.message}`);
  const { prose, params: helpParams = [] } = parseHelp(method, help);
  const { params, send } = draftRequest(route, args, helpParams, config);
  const { summary } = splitProse(prose);
  const drafted = { route, call: method, summary, params: params.length > 0 ? params : undefined, send };

  const reportError: ReportMistake = (path, message) => {
    throw new Error(`${route} cannot be drafted. ${formatKey(path)}: ${message}`);
  };
  const settings = routes.parse([drafted])[0]!;
  const context = {
    upstreamHost: '',
    credentials: config,
    maxNesting: config.limits.nesting,
    reportMistake: reportError,
  };
  checkRoute(settings, createOperation(settings, context), reportError);
  return drafted;
}

function withResult(drafted: DraftedRoute, reply: RpcValue): DraftedRoute {
  const inferred = inferSchema([reply], 'result');
  // Many servers look up one record by a list of ids, and so reply with a list of one item.
  const mayBeOneItem = drafted.route.endsWith('}') && Array.isArray(reply) && reply.length === 1;
  const schema = mayBeOneItem
    ? withComment(
        inferred,
        'If this is always one item: pick: /0, and the keys of "items" in place of type and items',
      )
    : inferred;
  return { ...drafted, result: Reflect.ownKeys(schema).length === 1 ? schema.type : schema };
}

/** Whether a `send` template has text of its own, apart from the names of parameters. */
function hasText(template: unknown): boolean {
  if (typeof template !== 'object' || template === null)
    return typeof template === 'string' && template !== '';
  return !('$param' in template) && Object.values(template).some(hasText);
}

/**
 * Prepares the draft of a route, and returns a function that completes it with the call's result and writes or prints
 * it. Anything that would prevent writing the route throws here, before the call has changed anything on the server.
 */
export function prepareDraft(
  sample: SampleCall,
  config: UpstreamConfig,
  { draft: route, out, force = false }: DraftOptions,
): (reply: RpcValue) => void {
  const addTo = (file: string, text: string, drafted: DraftedRoute): EditedProfile =>
    withRoute(file, text, { drafted, mayReplace: force });
  const addToFile = (file: string, drafted: DraftedRoute): EditedProfile =>
    addTo(file, readText(file, new Map()), drafted);
  const drafted = draftBeforeReply(route, sample, config);
  if (out) addToFile(out, drafted);

  return (reply) => {
    const finished = withResult(drafted, reply);
    const printDraft = (): void => print(addTo('The draft', EMPTY_PROFILE, finished).text.trimEnd());
    if (hasText(finished.send))
      printWarnings([
        `Text from your call was copied into "send". If any of it is secret, replace it with a \${VARIABLE}.`,
      ]);
    if (!out) return printDraft();
    try {
      const { text, droppedKeys } = addToFile(out, finished);
      writeAtomically(out, text, true);
      if (droppedKeys.length > 0)
        printWarnings([`The replaced route had settings that the new one lacks: ${droppedKeys.join(', ')}.`]);
    } catch (error) {
      // The call may not be safe to repeat, so the draft is printed rather than lost.
      printDraft();
      throw error;
    }
    printError(`Wrote ${route} to ${out}.`);
  };
}

/**
 * Calls `run` after making sure that `file` is a valid profile. The config may name a profile that does not exist yet,
 * or that contains only comments, and would then fail to load. If `run` fails without having written a route, the file
 * is restored to its original state.
 */
export async function withProfileFile(file: string | undefined, run: () => Promise<void>): Promise<void> {
  if (file === undefined) return run();
  const original = existsSync(file) ? readText(file, new Map()) : undefined;
  if (original && /^\s*[^#\s]/m.test(original)) return run();
  const prepared = original ? `${original.trimEnd()}\n${EMPTY_PROFILE}` : EMPTY_PROFILE;
  writeAtomically(file, prepared, original !== undefined);
  await run().catch((error: unknown) => {
    if (readText(file, new Map()) !== prepared) throw error;
    if (original === undefined) rmSync(file);
    else writeAtomically(file, original, true);
    throw error;
  });
}
