import { defineConfig } from 'vitest/config';

// Files share their modules, as loading the gateway anew for each would take a fifth of the time.
const project = (name, folder, timeout) => ({
  test: {
    name,
    include: [`${folder}/*.test.ts`],
    isolate: false,
    testTimeout: timeout,
    hookTimeout: timeout,
  },
});

export default defineConfig({
  test: {
    // The default leaves one core idle, and most tests wait on sockets.
    maxWorkers: '100%',
    projects: [
      project('core', 'test', 60_000),
      project('interop', 'test/interop', 120_000),
      project('browser', 'test/browser', 120_000),
      project('package', 'test/package', 900_000),
    ],
  },
});
