import { Reservation } from './budget.js';

const retained = new Map<Buffer, { memory: Reservation; holders: number }>();

/**
 * Counts a buffer in the memory budget until `releaseBuffer`, and returns whether it fitted. One response can go to
 * many clients, so it is counted once, in the share of the first. `mustKeep` counts it even if it does not fit.
 */
export function retainBuffer(buffer: Buffer, client?: string, mustKeep = false): boolean {
  const known = retained.get(buffer);
  if (known) {
    known.holders++;
    return true;
  }
  const memory = new Reservation(client === undefined ? undefined : 'client', client);
  if (mustKeep) memory.charge(buffer.length);
  else if (!memory.tryReserve(buffer.length)) return false;
  retained.set(buffer, { memory, holders: 1 });
  return true;
}

/** Undoes one successful `retainBuffer`. The buffer leaves the memory budget when its last holder releases it. */
export function releaseBuffer(buffer: Buffer): void {
  const known = retained.get(buffer)!;
  known.holders--;
  if (known.holders > 0) return;
  known.memory.close();
  retained.delete(buffer);
}
