import { randomUUID } from 'node:crypto';
import { linkSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { chooseUpstream, describeExposed, type UpstreamOptions } from './connect.js';
import { draftRoutes } from './draft-routes.js';
import { print, printError } from './output.js';

interface DiscoverOptions extends UpstreamOptions {
  out?: string;
  force?: boolean;
}

export async function discover(options: DiscoverOptions): Promise<void> {
  const config = chooseUpstream(options);
  const methods = await describeExposed(config);
  if (!methods) {
    throw new Error(
      'The server does not list its methods (system.listMethods). Declare routes by hand, or use POST /rpc/{method}.',
    );
  }
  const draft = draftRoutes(methods, config.operations);
  if (!options.out) return print(draft.trimEnd());
  writeAtomically(options.out, draft, options.force ?? false);
  printError(`Wrote ${options.out}. Try it with: nmm-gateway check --config ${options.out}`);
}

/** A gateway that watches the file never sees half of it. */
function writeAtomically(file: string, text: string, mayOverwrite: boolean): void {
  const temporary = `${file}.${randomUUID()}.tmp`;
  try {
    writeFileSync(temporary, text, { flush: true });
    // Unlike a rename, a link fails if the name is taken.
    if (mayOverwrite) renameSync(temporary, file);
    else linkSync(temporary, file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const message =
      code === 'EEXIST'
        ? `${file} exists. Add --force to overwrite it.`
        : `Cannot write ${file}: ${code === 'ENOENT' ? 'its folder does not exist' : code}.`;
    throw new Error(message, { cause: error });
  } finally {
    rmSync(temporary, { force: true });
  }
}
