import type { KeyPath } from '../config.js';

/** A setting that took some of its text from variables. */
export interface Reference {
  path: KeyPath;
  /** The setting as the file has it. */
  written: string;
  /** What each variable gave. */
  values: Map<string, string>;
  /** Known once the setting has been validated. */
  secrecy?: 'public' | 'file' | 'secret' | 'dropped';
  place: string;
}

const OPENING = /\$\$\{|\$\{(\w+)(\}|:-|:\?)/;

export function looksLikeReference(text: string): boolean {
  return /^\s*\$\{[^]*\}\s*$/.test(text);
}

/** Replaces `${NAME}`, `${NAME:-default}` and `${NAME:?message}`. `$${` is a plain `${`. */
export function expand(text: string, lookUp: (name: string) => string | undefined): string {
  // Taken as it stands, a form that we do not read would become a password or a key that anyone can guess.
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
    const value = name ? (lookUp(name) ?? (operator === ':-' ? expand(operand, lookUp) : undefined)) : '${';
    if (value === undefined)
      throw new Error(
        `The variable ${name} is not set, nor is ${name}_FILE${operand ? `: ${operand}` : '.'}`,
      );
    result += rest.slice(0, match.index) + value;
    rest = rest.slice(end);
  }
  return result + rest;
}

/** Just past the closing brace. A default may hold braces, and references of its own. */
function endOfOperand(text: string, from: number): number {
  for (let index = from, depth = 1; index < text.length; index++) {
    if (text[index] === '{') depth++;
    else if (text[index] === '}' && --depth === 0) return index + 1;
  }
  throw new Error('A reference lacks its closing brace. Add it, or write $${ for a plain ${.');
}
