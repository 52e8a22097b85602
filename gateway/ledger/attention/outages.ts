import type { Entry } from '../record.js';

// An outage is any period after which the upstream may have lost what it was running. Each sign of one begins a
// new epoch, and an entry remembers the epoch in which it was confirmed. So no clock has to be right to notice them.

export interface Outage {
  /** The upstream did not answer, no gateway was watching it, or its address in the config changed. */
  cause: 'unreachable' | 'unwatched' | 'new-address';
  from: number;
  /** Absent while the upstream is still unreachable. */
  to?: number | undefined;
  /** Why the upstream could not be reached. */
  problem?: { code: string; detail: string };
}

/** What a ledger remembers about its upstream. */
export interface UpstreamStatus {
  epoch: number;
  lastOutage?: Outage | undefined;
  /** A digest of the address at which the upstream was last used. */
  address?: string | undefined;
}

export const INITIAL_STATUS: UpstreamStatus = { epoch: 0 };

export function isUnreachable({ lastOutage }: UpstreamStatus): boolean {
  return lastOutage !== undefined && lastOutage.to === undefined;
}

/** Whether the entry was running once, and the upstream has not vouched for it since the last outage. */
export function isUnconfirmed(entry: Entry, { epoch }: UpstreamStatus): boolean {
  return entry.state === 'created' && (entry.confirmation?.epoch ?? 0) < epoch;
}

/** Entries of earlier formats have no confirmation, so the time of their last call stands in for it. */
export function confirmedAt({ confirmation, checkedAt }: Entry): number {
  return confirmation?.at ?? checkedAt;
}

// These return the very same status if nothing changes, so that callers can skip the write.

/** Each failure begins an epoch, since a call that another process began during this outage may have succeeded. */
export function afterFailure(
  status: UpstreamStatus,
  problem: NonNullable<Outage['problem']>,
  now: number,
): UpstreamStatus {
  const from = isUnreachable(status) ? status.lastOutage!.from : now;
  return withOutage(status, { cause: 'unreachable', from, problem });
}

export function afterContact(status: UpstreamStatus, now: number): UpstreamStatus {
  return isUnreachable(status) ? { ...status, lastOutage: { ...status.lastOutage!, to: now } } : status;
}

/** During an outage, the upstream counts as unreachable until it has answered. */
export function afterGap(status: UpstreamStatus, from: number, now: number): UpstreamStatus {
  return withOutage(
    status,
    isUnreachable(status) ? status.lastOutage! : { cause: 'unwatched', from, to: now },
  );
}

/** Another address may be another machine, which runs none of the entries. */
export function atAddress(status: UpstreamStatus, address: string, now: number): UpstreamStatus {
  if (status.address === address) return status;
  if (status.address === undefined) return { ...status, address };
  return { ...withOutage(status, { cause: 'new-address', from: now, to: now }), address };
}

function withOutage(status: UpstreamStatus, lastOutage: Outage): UpstreamStatus {
  return { ...status, epoch: status.epoch + 1, lastOutage };
}
