/** The environment for a Node process that the gateway forks. The gateway's own Node options are not meant for it. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    // Under Yarn PnP, the options are how any package is found.
    NODE_OPTIONS: process.versions.pnp ? process.env.NODE_OPTIONS : '',
    // Under `node --watch`, Node would report each import on our channel.
    WATCH_REPORT_DEPENDENCIES: undefined,
  };
}
