import {
  type IntrospectionResult,
  type IntrospectionResults,
  inAskingOrder,
  isRefused,
  isWorthAsking,
} from './introspection-results.js';
import { type Introspection, maySupport, type MulticallStyle } from './introspection.js';
import type { MethodInfo, Signature } from './signatures.js';

// Signatures expire because a server can be upgraded between two discovery rounds without a visible outage.
const SIGNATURE_TTL_MS = 3_600_000;

/** Caches one server's introspection results, so that no call is repeated needlessly. It survives a config reload. */
export class IntrospectionCache {
  readonly signatures: IntrospectionResults<Signature[]> = new Map();
  private readonly help: IntrospectionResults<string> = new Map();
  private listed: string[] = [];
  private multicall: MulticallStyle | undefined;
  private invalidatedAt = -Infinity;

  /** Records the server's full method list, and evicts the results for methods that are no longer on it. */
  noteListing(listed: string[]): void {
    this.listed = listed;
    const names = new Set(listed);
    this.forget((name) => !names.has(name));
  }

  /** Evicts the results of calls that got no XML-RPC reply, so that those calls are made again. */
  forgetFailures(): void {
    this.forget((_name, { kind }) => kind === 'failed');
  }

  /** Marks the signatures and the multicall style as stale. After an outage, the server may be another version. */
  markStale(): void {
    this.invalidatedAt = performance.now();
    this.multicall = undefined;
  }

  /** Returns a method's cached signatures and help, which are empty if nothing is cached. */
  infoOf(name: string): MethodInfo {
    return {
      name,
      signatures: this.signatures.get(name)?.value ?? [],
      help: this.help.get(name)?.value ?? '',
    };
  }

  /** Fetches the signatures and help that are not cached yet, and calls `onLearnt` after each method. */
  async learn(
    names: string[],
    introspection: Introspection,
    onLearnt?: (info: MethodInfo) => void,
  ): Promise<void> {
    for (const name of inAskingOrder(names)) {
      await this.learnSignatures([name], introspection);
      if (this.shouldFetch(this.help, 'system.methodHelp', name))
        this.help.set(name, await introspection.helpOf(name));
      onLearnt?.(this.infoOf(name));
    }
  }

  async learnSignatures(names: string[], introspection: Introspection): Promise<void> {
    for (const name of names) {
      if (this.shouldFetch(this.signatures, 'system.methodSignature', name))
        this.signatures.set(name, await introspection.signaturesOf(name));
    }
  }

  async multicallStyle(introspection: Introspection): Promise<MulticallStyle> {
    if (!this.listed.includes('system.multicall')) return 'none';
    this.multicall ??= await introspection.multicallStyle();
    return this.multicall;
  }

  /**
   * Whether to fetch a method's signature before calling it: discovery skipped it or has not reached it, or it is
   * stale.
   */
  lacksSignature(name: string): boolean {
    const known = this.signatures.get(name);
    if (!known) return !isRefused(this.signatures) && maySupport(this.listed, 'system.methodSignature');
    return (
      known.kind === 'given' && known.at < Math.max(this.invalidatedAt, performance.now() - SIGNATURE_TTL_MS)
    );
  }

  private shouldFetch(
    results: IntrospectionResults<unknown>,
    introspectionMethod: string,
    name: string,
  ): boolean {
    return !results.has(name) && isWorthAsking(results) && maySupport(this.listed, introspectionMethod);
  }

  private forget(isOutdated: (name: string, result: IntrospectionResult<unknown>) => boolean): void {
    for (const results of [this.signatures, this.help]) {
      for (const [name, result] of results) if (isOutdated(name, result)) results.delete(name);
    }
  }
}
