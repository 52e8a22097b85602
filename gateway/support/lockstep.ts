import { setImmediate } from 'node:timers/promises';

let gathering: Promise<void> | undefined;

/**
 * Resolves when the event loop has read all that is ready, which is at once on an idle gateway. Those who waited then
 * go on side by side, an `await` at a time. So each step's code runs for all of them while it is in the CPU's cache,
 * and their writes wake a peer once.
 */
export function fallInStep(): Promise<void> {
  return (gathering ??= setImmediate().then(() => (gathering = undefined)));
}
