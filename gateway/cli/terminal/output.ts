/**
 * Escapes control characters other than newline and tab, so that text from a server cannot control the terminal. The
 * escapes have the form `\u001b`, so JSON stays valid.
 */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Writes a line to standard output, with control characters escaped. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Writes a line to standard error, with control characters escaped. It is used for notes as well as errors. */
export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings) printError(`Warning: ${warning}`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}
