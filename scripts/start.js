// `npm start`: serves the configured appliance if there is one, else the demo.
import './set-up.js';

const args = process.argv.slice(2);
// Any NMM_ variable counts, so that half a configuration gives an error and never a silent simulation.
const isConfigured =
  args.length > 0 ||
  Object.entries(process.env).some(
    ([name, value]) => value && (name.startsWith('NMM_') || name === 'GATEWAY_CONFIG'),
  );

// npm moves to the project's root, but paths are meant from where the command was typed.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, isConfigured ? 'serve' : 'demo');
await import('../dist/cli/main.js');
