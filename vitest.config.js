import { defineConfig } from 'vitest/config';

// Files share their modules, as loading the gateway anew for each would take a fifth of the time.
const project = (name, folders, timeout) => ({
  test: {
    name,
    include: [`test/${folders}/**/*.test.ts`],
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
      project('core', '!(interop|browser|package|container)', 60_000),
      project('interop', 'interop', 120_000),
      project('browser', 'browser', 120_000),
      project('package', 'package', 900_000),
      project('container', 'container', 900_000),
    ],
  },
});
