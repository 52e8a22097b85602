import type { Problem } from '../../problems/problem.js';
import { afterContact, afterFailure } from '../attention/outages.js';
import type { Ledger } from '../ledger.js';
import { truncateText } from '../record.js';

/** Stores whether a ledger's upstream can be reached, so that commands and other replicas see its outages. */
export interface OutageRecorder {
  /** Records the end of a call. `problem` is set if the upstream was unreachable. Returns whether an outage ended. */
  onCallEnd: (problem: Problem | undefined) => boolean;
  /** Stores the state even if this process has seen no change, since another may have stored a different one. */
  save(problem: Problem | undefined): Promise<void>;
}

/** Creates the recorder for one ledger. A failure that cannot be stored is retried with the next write. */
export function createOutageRecorder(ledger: Ledger): OutageRecorder {
  let wasReachable: boolean | undefined;
  // An outage must not be lost because the store was unavailable at the same time.
  let unsavedFailure: Problem | undefined;

  async function save(problem: Problem | undefined): Promise<void> {
    wasReachable = !problem;
    const failure = problem ?? unsavedFailure;
    unsavedFailure = undefined;
    try {
      await ledger.update((records) => {
        const cause = failure && { code: failure.code, detail: truncateText(failure.message) };
        if (cause) records.updateStatus((status, now) => afterFailure(status, cause, now));
        if (!problem) records.updateStatus(afterContact);
      });
    } catch {
      unsavedFailure ??= failure;
    }
  }

  return {
    save,
    onCallEnd(problem) {
      const isRecovery = !problem && wasReachable === false;
      if (problem || !wasReachable || unsavedFailure) void save(problem);
      return isRecovery;
    },
  };
}
