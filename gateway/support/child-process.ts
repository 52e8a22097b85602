/** Returns the environment for a Node process that the gateway forks, without the gateway's own Node options. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    // Under Yarn PnP the options must be passed on, because packages cannot be resolved without them.
    NODE_OPTIONS: process.versions.pnp ? process.env.NODE_OPTIONS : '',
    // Under `node --watch`, the child would report each import on the IPC channel that the gateway uses.
    WATCH_REPORT_DEPENDENCIES: undefined,
  };
}
