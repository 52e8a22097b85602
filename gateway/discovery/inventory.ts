import { isDeepStrictEqual } from 'node:util';
import type { MulticallStyle } from './introspection.js';
import type { MethodInfo } from './signatures.js';

export const DISCOVERY_STATES = ['pending', 'ready', 'incomplete', 'unsupported', 'off'] as const;

/** What is known of an upstream's methods. */
export interface Inventory {
  state: (typeof DISCOVERY_STATES)[number];
  methods: ReadonlyMap<string, MethodInfo>;
  multicall: MulticallStyle;
  /** Changes whenever anything else here does. No two inventories share a number. */
  revision: number;
}

/** The one way to change an inventory, which keeps its revision true. */
export interface InventoryEditor {
  readonly inventory: Readonly<Inventory>;
  update(changes: Partial<Pick<Inventory, 'state' | 'methods' | 'multicall'>>): void;
  /** Replaces what is known of a method, if the inventory has it. */
  updateMethod(info: MethodInfo): void;
}

let lastRevision = 0;

export function createInventory(state: Inventory['state']): InventoryEditor {
  const inventory = {
    state,
    methods: new Map<string, MethodInfo>(),
    multicall: 'none' as MulticallStyle,
    revision: ++lastRevision,
  };
  return {
    inventory,
    update(changes) {
      if (isDeepStrictEqual(inventory, { ...inventory, ...changes })) return;
      Object.assign(inventory, changes, { revision: ++lastRevision });
    },
    updateMethod(info) {
      const known = inventory.methods.get(info.name);
      if (!known || isDeepStrictEqual(known, info)) return;
      inventory.methods.set(info.name, info);
      inventory.revision = ++lastRevision;
    },
  };
}
