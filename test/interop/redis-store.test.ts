import { describe } from 'vitest';
import { runStore, testStore } from '../support/stores.js';
import { startRedis } from './servers.js';

describe('in Redis', () =>
  testStore(async () => {
    const { url } = await startRedis();
    return Promise.all([runStore({ redis: url }), runStore({ redis: url })]);
  }));
