/**
 * A tag in a method's help text, such as "@param int count How many" or ":returns: The sum", with its continuation
 * lines.
 */
export interface HelpTag {
  tag: string;
  text: string;
}

const TAG = /^[@:](\w+):?(?: (.*))?$/;
const HEADING = /^(args|arguments|parameters|params|returns?):?$/i;

/** Splits help text into lines of prose and tags. The entries under a heading such as "Args:" become tags too. */
export function splitHelp(help: string): { lines: string[]; tags: HelpTag[] } {
  const lines: string[] = [];
  const tags: HelpTag[] = [];
  let currentTag: HelpTag | undefined;
  let section: { tag: string; indent?: number } | undefined;

  for (const written of help.trim().split(/\r?\n/)) {
    const line = written.trim().replace(/\s+/g, ' ');
    const indent = written.search(/\S/);
    const [, tag, text = ''] = TAG.exec(line) ?? [];
    if (section && /^-+$/.test(line)) continue;
    if (line === '' || tag) {
      currentTag = undefined;
      section = undefined;
    }

    if (tag) {
      currentTag = { tag: tag.toLowerCase(), text };
      tags.push(currentTag);
    } else if (HEADING.test(line)) {
      section = { tag: /^r/i.test(line) ? 'return' : 'param' };
    } else if (section && indent <= (section.indent ?? indent)) {
      // The first entry sets the section's indentation. A line that is indented further continues an entry.
      section.indent ??= indent;
      currentTag = { tag: section.tag, text: toEntry(line) };
      tags.push(currentTag);
    } else if (currentTag) {
      currentTag.text = `${currentTag.text} ${line}`.trim();
    } else {
      lines.push(line);
    }
  }
  return { lines, tags };
}

/** Removes a leading bullet, and converts NumPy's "count : int, optional" to Google's "count (int, optional):". */
function toEntry(line: string): string {
  return line.replace(/^[-*] /, '').replace(/^(\w+) : ([^()]*)$/, '$1 ($2):');
}
