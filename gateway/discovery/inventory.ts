import { isDeepStrictEqual } from 'node:util';
import type { MulticallStyle } from './introspection.js';
import type { MethodInfo } from './signatures.js';

/**
 * The states of discovery: the first round is running, the last round succeeded, the last round failed, the server does
 * not list its methods, or discovery is disabled.
 */
export const DISCOVERY_STATES = ['pending', 'ready', 'incomplete', 'unsupported', 'off'] as const;

let lastRevision = 0;

/**
 * The methods that discovery has found on an upstream. Change it only through `update` and `updateMethod`, which keep
 * `revision` up to date.
 */
export class Inventory {
  readonly state: (typeof DISCOVERY_STATES)[number];
  readonly methods = new Map<string, MethodInfo>();
  readonly multicall: MulticallStyle = 'none';
  /** Changes whenever anything else here does. No two inventories share a number. */
  revision = ++lastRevision;

  constructor(isEnabled: boolean) {
    this.state = isEnabled ? 'pending' : 'off';
  }

  update<Part extends 'state' | 'methods' | 'multicall'>(part: Part, value: Inventory[Part]): void {
    if (!isDeepStrictEqual(this[part], value))
      Object.assign(this, { [part]: value, revision: ++lastRevision });
  }

  /** Replaces a method's signatures and help. A method that is not in the inventory is ignored. */
  updateMethod(info: MethodInfo): void {
    const known = this.methods.get(info.name);
    if (!known || isDeepStrictEqual(known, info)) return;
    this.methods.set(info.name, info);
    this.revision = ++lastRevision;
  }
}
