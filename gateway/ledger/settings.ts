import type { Target } from '../bridge/target.js';
import type { UpstreamSection } from '../config/upstream-schema.js';

export function ledgerSettingsOf({ config }: Target): Pick<UpstreamSection, 'restoreMs' | 'playlist'> {
  return config as unknown as UpstreamSection;
}
