// `npm start`: serves the configured appliance if there is one, else the demo.
import './set-up.js';

// These imports are dynamic because dist may not exist until set-up.js has run.
const { findEnvFile, readEnvFile } = await import('../dist/config/sources/env-file.js');
const { isServiceLink } = await import('../dist/config/sources/environment.js');

// Any NMM_ variable counts, so that an incomplete configuration gives an error instead of silently starting the demo.
const namesAppliance = (variables) =>
  Object.entries(variables).some(
    ([name, value]) => value && /^(?:NMM_|GATEWAY_CONFIG$)/.test(name) && !isServiceLink(name, value),
  );

function isConfigured() {
  if (process.argv.length > 2 || namesAppliance(process.env)) return true;
  try {
    const file = findEnvFile();
    return file !== undefined && namesAppliance(readEnvFile(file, process.env, new Map()).variables);
  } catch {
    // `serve` says what is wrong with the file.
    return true;
  }
}

// npm changes to the project's root, but relative paths should start from where the command was typed.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, isConfigured() ? 'serve' : 'demo');
await import('../dist/cli/main.js');
