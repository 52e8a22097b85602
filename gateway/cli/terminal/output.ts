/** Shows control characters as escapes, so that a server's text cannot drive the terminal. Valid inside JSON. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings) printError(`Warning: ${warning}`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}
