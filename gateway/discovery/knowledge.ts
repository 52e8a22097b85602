import { type Answer, type Answers, inAskingOrder, isRefused, isWorthAsking } from './answers.js';
import { type Introspection, mayAnswer, type MulticallStyle } from './introspection.js';
import type { MethodInfo, Signature } from './signatures.js';

// A server can be upgraded between two rounds without being seen to go down.
const TRUSTED_MS = 3_600_000;

/** All that one server has said of its methods, so that it is asked nothing twice. It outlasts a reload. */
export class Knowledge {
  readonly signatures: Answers<Signature[]> = new Map();
  private readonly help: Answers<string> = new Map();
  private listed: string[] = [];
  private multicall: MulticallStyle | undefined;
  private doubtedAt = -Infinity;

  /** Takes the server's whole list, and forgets the methods that have left it. */
  noteListing(listed: string[]): void {
    this.listed = listed;
    const names = new Set(listed);
    this.forget((name) => !names.has(name));
  }

  /** Lets the questions that got no XML-RPC reply be asked again. */
  forgetFailures(): void {
    this.forget((_name, { kind }) => kind === 'failed');
  }

  /** The server was down, and may have come back as another version. */
  doubt(): void {
    this.doubtedAt = performance.now();
    this.multicall = undefined;
  }

  infoOf(name: string): MethodInfo {
    return {
      name,
      signatures: this.signatures.get(name)?.value ?? [],
      help: this.help.get(name)?.value ?? '',
    };
  }

  /** Asks what is still open about each method, and reports each as it is done. */
  async learn(
    names: string[],
    introspection: Introspection,
    onLearnt?: (info: MethodInfo) => void,
  ): Promise<void> {
    for (const name of inAskingOrder(names)) {
      await this.learnSignatures([name], introspection);
      if (this.isOpen(this.help, 'system.methodHelp', name))
        this.help.set(name, await introspection.helpOf(name));
      onLearnt?.(this.infoOf(name));
    }
  }

  async learnSignatures(names: string[], introspection: Introspection): Promise<void> {
    for (const name of names) {
      if (this.isOpen(this.signatures, 'system.methodSignature', name))
        this.signatures.set(name, await introspection.signaturesOf(name));
    }
  }

  async multicallStyle(introspection: Introspection): Promise<MulticallStyle> {
    if (!this.listed.includes('system.multicall')) return 'none';
    return (this.multicall ??= await introspection.multicallStyle());
  }

  /** Whether to ask before a call: the method was passed over or not reached yet, or its signature is old. */
  lacksSignature(name: string): boolean {
    const known = this.signatures.get(name);
    if (!known) return !isRefused(this.signatures) && mayAnswer(this.listed, 'system.methodSignature');
    return known.kind === 'given' && known.at < Math.max(this.doubtedAt, performance.now() - TRUSTED_MS);
  }

  private isOpen(answers: Answers<unknown>, question: string, name: string): boolean {
    return !answers.has(name) && isWorthAsking(answers) && mayAnswer(this.listed, question);
  }

  private forget(isOutdated: (name: string, answer: Answer<unknown>) => boolean): void {
    for (const answers of [this.signatures, this.help]) {
      for (const [name, answer] of answers) if (isOutdated(name, answer)) answers.delete(name);
    }
  }
}
