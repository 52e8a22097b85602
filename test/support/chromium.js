import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const QUIET_FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (name) => `--disable-${name}`,
);

// A name under .test that leads to loopback lets a page be "off localhost". No other name resolves.
const HOST_RULES = '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const found = process.env.CHROMIUM ?? candidates.find((file) => existsSync(file));
  if (!found) throw new Error('Install chromium, or set CHROMIUM to its path.');
  return found;
}

export const launchChromium = () =>
  chromium.launch({ executablePath: findChromium(), args: [...QUIET_FLAGS, HOST_RULES] });
