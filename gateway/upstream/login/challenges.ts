import { type ReplyHeaders, valuesOf } from '../wire/reply/head.js';

/** An authentication challenge: one of the ways to log in that a 401 or a 407 offers. */
export interface Challenge {
  /** The name of the scheme. It is in lower case, as are the keys of `params`. */
  scheme: string;
  params: Map<string, string>;
}

// A word with a value is a parameter, and one without begins the next challenge.
const PART = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,"]*)))?/g;

/** Parses the challenges in the WWW-Authenticate header, or in the header called `name`. */
export function readChallenges(headers: ReplyHeaders, name = 'www-authenticate'): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [, word, quoted, bare] of valuesOf(headers, name).join(',').matchAll(PART)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) challenges.push({ scheme: word!.toLowerCase(), params: new Map() });
    else challenges.at(-1)?.params.set(word!.toLowerCase(), value);
  }
  return challenges;
}
