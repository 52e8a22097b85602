import type { KeyPath } from '../config.js';

/** A setting whose text refers to environment variables, as in `password: ${TV_PASSWORD}`. */
export interface Reference {
  path: KeyPath;
  /** The setting's text before the variables were expanded. */
  written: string;
  /** The value of each variable that was used, by name. */
  values: Map<string, string>;
  /** Whether the value may be shown. `markSecrets` sets it once the setting has been validated. */
  secrecy?: 'public' | 'file' | 'secret' | 'dropped';
  place: string;
}

const OPENING = /\$\$\{|\$\{(\w+)(\}|:-|:\?)/;

/** Whether the whole text has the form `${…}`, even if what is inside the braces is invalid. */
export function looksLikeReference(text: string): boolean {
  return /^\s*\$\{[^]*\}\s*$/.test(text);
}

/**
 * Expands `${NAME}`, `${NAME:-default}` and `${NAME:?message}` in a text. `$${` stands for a literal `${`. Throws if a
 * variable without a default is not set.
 */
export function expand(text: string, lookUp: (name: string) => string | undefined): string {
  // If an unsupported form were taken literally, it would become a password or an API key that anyone can guess.
  if (looksLikeReference(text) && text.trim().search(OPENING) !== 0) {
    throw new Error(
      'Is not a reference that the gateway reads. Write ${NAME}, ${NAME:-default} or ${NAME:?message}, or $${ for a plain ${.',
    );
  }
  let result = '';
  let rest = text;
  for (let match = OPENING.exec(rest); match; match = OPENING.exec(rest)) {
    const [opening, name, operator] = match;
    const from = match.index + opening.length;
    const end = operator?.startsWith(':') ? endOfOperand(rest, from) : from;
    const operand = rest.slice(from, end - 1);
    let value = name ? lookUp(name) : '${';
    if (value === undefined && operator === ':-') value = expand(operand, lookUp);
    if (value === undefined)
      throw new Error(
        `The variable ${name} is not set, nor is ${name}_FILE${operand ? `: ${operand}` : '.'}`,
      );
    result += rest.slice(0, match.index) + value;
    rest = rest.slice(end);
  }
  return result + rest;
}

/** Returns the index just past a reference's closing brace. A default may contain braces and references of its own. */
function endOfOperand(text: string, from: number): number {
  for (let index = from, depth = 1; index < text.length; index++) {
    if (text[index] === '{') depth++;
    else if (text[index] === '}') depth--;
    if (depth === 0) return index + 1;
  }
  throw new Error('A reference lacks its closing brace. Add it, or write $${ for a plain ${.');
}
