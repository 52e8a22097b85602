import type { Entry } from '../record.js';

// An outage is any period after which the upstream may have lost what it was running. Each sign of an outage increments
// a counter, the epoch, and each entry records the epoch in which it was last confirmed. Comparing epochs instead of
// times means that outages are noticed even when clocks are wrong.

/** A period after which the upstream may have lost what it was running. Times are in milliseconds since 1970. */
export interface Outage {
  /** The upstream did not answer, no gateway was watching it, or its address in the config changed. */
  cause: 'unreachable' | 'unwatched' | 'new-address';
  from: number;
  /** Absent while the upstream is still unreachable. */
  to?: number | undefined;
  /** Why the upstream could not be reached. */
  problem?: { code: string; detail: string };
}

/** What a ledger stores about its upstream's outages and address. */
export interface UpstreamStatus {
  /** A counter that each sign of an outage increments. */
  epoch: number;
  lastOutage?: Outage | undefined;
  /** A digest of the address at which the upstream was last used. */
  address?: string | undefined;
}

/** The status of an upstream for which no outage has been recorded. */
export const INITIAL_STATUS: UpstreamStatus = { epoch: 0 };

/** Whether the upstream is in an outage that has not ended yet. */
export function isUnreachable({ lastOutage }: UpstreamStatus): boolean {
  return lastOutage !== undefined && lastOutage.to === undefined;
}

/** Whether the entry was created, but the upstream has not confirmed since the last outage that it still exists. */
export function isUnconfirmed(entry: Entry, { epoch }: UpstreamStatus): boolean {
  return entry.state === 'created' && (entry.confirmation?.epoch ?? 0) < epoch;
}

/**
 * Returns the time at which the upstream last confirmed an entry. Entries stored in earlier formats have no
 * confirmation, so the time of their last call is used instead.
 */
export function confirmedAt({ confirmation, checkedAt }: Entry): number {
  return confirmation?.at ?? checkedAt;
}

// The functions below return the same status object if nothing changes, so that callers can skip the write.

/**
 * Returns the status after a call found the upstream unreachable. Every failure starts a new epoch, even during an
 * outage, because a call that another process began in the meantime may have succeeded.
 */
export function afterFailure(
  status: UpstreamStatus,
  problem: NonNullable<Outage['problem']>,
  now: number,
): UpstreamStatus {
  const from = isUnreachable(status) ? status.lastOutage!.from : now;
  return withOutage(status, { cause: 'unreachable', from, problem });
}

/** Returns the status after the upstream has replied, which ends any ongoing outage. */
export function afterContact(status: UpstreamStatus, now: number): UpstreamStatus {
  return isUnreachable(status) ? { ...status, lastOutage: { ...status.lastOutage!, to: now } } : status;
}

/**
 * Returns the status after a period in which no gateway monitored the upstream, which counts as an outage. An upstream
 * that was unreachable before stays so until it has replied.
 */
export function afterGap(status: UpstreamStatus, from: number, now: number): UpstreamStatus {
  return withOutage(
    status,
    isUnreachable(status) ? status.lastOutage! : { cause: 'unwatched', from, to: now },
  );
}

/**
 * Returns the status with the upstream's current address recorded. A change of address counts as an outage, because the
 * new address may be another machine that runs none of the entries.
 */
export function atAddress(status: UpstreamStatus, address: string, now: number): UpstreamStatus {
  if (status.address === address) return status;
  if (status.address === undefined) return { ...status, address };
  return { ...withOutage(status, { cause: 'new-address', from: now, to: now }), address };
}

function withOutage(status: UpstreamStatus, lastOutage: Outage): UpstreamStatus {
  return { ...status, epoch: status.epoch + 1, lastOutage };
}
