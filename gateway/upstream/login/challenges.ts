import { type ReplyHeaders, valuesOf } from '../wire/reply/head.js';

/** One way to log in that a 401 or a 407 offers. */
export interface Challenge {
  /** In lower case, as are the names of the parameters. */
  scheme: string;
  params: Map<string, string>;
}

// A word with a value is a parameter, and one without begins the next challenge.
const PART = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,"]*)))?/g;

export function readChallenges(headers: ReplyHeaders, name = 'www-authenticate'): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [, word, quoted, bare] of valuesOf(headers, name).join(',').matchAll(PART)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) challenges.push({ scheme: word!.toLowerCase(), params: new Map() });
    else challenges.at(-1)?.params.set(word!.toLowerCase(), value);
  }
  return challenges;
}
