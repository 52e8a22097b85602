import { vi } from 'vitest';
import { scratchFolder } from './files.js';

/** Runs a command in this process, which is quicker than starting one. */
export async function runCommand(command, env = {}) {
  const realEnv = process.env;
  let output = '';
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation((text) => Boolean((output += text))),
  );
  process.env = { XDG_STATE_HOME: scratchFolder().path, ...env };
  const failure = await command().catch(({ message }) => message);
  process.env = realEnv;
  for (const spy of spies) spy.mockRestore();
  const steps = [...output.matchAll(/^(ok|skip|warn|FAIL) +(\S+)/gm)].map(([, ...words]) => words.join(' '));
  return { output, failure, steps };
}
