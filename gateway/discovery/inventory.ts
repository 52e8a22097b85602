import { isDeepStrictEqual } from 'node:util';
import type { MulticallStyle } from './introspection.js';
import type { MethodInfo } from './signatures.js';

export const DISCOVERY_STATES = ['pending', 'ready', 'incomplete', 'unsupported', 'off'] as const;

let lastRevision = 0;

/** What is known of an upstream's methods. It changes only through its two methods, which keep its revision true. */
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

  /** Replaces what is known of a method, if the inventory has it. */
  updateMethod(info: MethodInfo): void {
    const known = this.methods.get(info.name);
    if (!known || isDeepStrictEqual(known, info)) return;
    this.methods.set(info.name, info);
    this.revision = ++lastRevision;
  }
}
