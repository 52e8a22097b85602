/** Such as "@param int count How many" or ":returns: The sum", with the lines that continue it. */
export interface HelpTag {
  tag: string;
  text: string;
}

const TAG = /^[@:](\w+):?(?: (.*))?$/;
const HEADING = /^(args|arguments|parameters|params|returns?):?$/i;

/** Parts the prose from the tags. The entries under a heading such as "Args:" become tags too. */
export function splitHelp(help: string): { lines: string[]; tags: HelpTag[] } {
  const lines: string[] = [];
  const tags: HelpTag[] = [];
  let open: HelpTag | undefined;
  let section: { tag: string; indent?: number } | undefined;

  for (const written of help.trim().split(/\r?\n/)) {
    const line = written.trim().replace(/\s+/g, ' ');
    const indent = written.search(/\S/);
    const [, tag, text = ''] = TAG.exec(line) ?? [];
    if (section && /^-+$/.test(line)) continue;
    if (line === '' || tag) open = section = undefined;

    if (tag) tags.push((open = { tag: tag.toLowerCase(), text }));
    else if (HEADING.test(line)) section = { tag: /^r/i.test(line) ? 'return' : 'param' };
    else if (section && indent <= (section.indent ??= indent))
      tags.push((open = { tag: section.tag, text: toEntry(line) }));
    else if (open) open.text = `${open.text} ${line}`.trim();
    else lines.push(line);
  }
  return { lines, tags };
}

/** NumPy's "count : int, optional" is written as Google's "count (int, optional):". A bullet is dropped. */
function toEntry(line: string): string {
  return line.replace(/^[-*] /, '').replace(/^(\w+) : ([^()]*)$/, '$1 ($2):');
}
