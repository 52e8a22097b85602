import { describe } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { runStore, testStore } from '../support/stores.js';

describe('in memory', () => testStore(async () => Array(2).fill(await runStore({}))));

describe('on disk', () =>
  testStore(() => {
    const dir = scratchFolder().path;
    return Promise.all([runStore({ dir }), runStore({ dir })]);
  }));
