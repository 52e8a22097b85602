import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { launch } from 'puppeteer-core';

// No name resolves, so Firefox can reach only the addresses that a test gives it.
const QUIET_PREFERENCES = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'app.normandy.enabled': false,
  'dom.push.connection.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
};

function findFirefox() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, 'firefox-esr'));
  const found = process.env.FIREFOX ?? candidates.find((file) => existsSync(file));
  if (!found) throw new Error('Install firefox-esr, or set FIREFOX to its path.');
  return found;
}

/** Playwright drives only its own build of Firefox, so this one is driven by Puppeteer. */
export const launchFirefox = () =>
  launch({ browser: 'firefox', executablePath: findFirefox(), extraPrefsFirefox: QUIET_PREFERENCES });
