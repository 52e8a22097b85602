import type { Source } from '../sources/source.js';
import type { StoreSettings } from '../schema/store.js';

export function resolveStore(store: StoreSettings, source: Source): StoreSettings {
  const { dir } = store;
  return dir === undefined || dir === 'none'
    ? store
    : { ...store, dir: source.resolvePath(dir, ['store', 'dir']) };
}
