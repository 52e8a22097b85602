/** "post_title" gives "postTitle", and "NZBName" gives "nzbName". A name without letters or digits gives "". */
export function toCamelCase(name: string): string {
  if (/^[a-z][A-Za-z\d]*$/.test(name)) return name;
  const words = name
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return (words ?? [])
    .map((word, index) => (index > 0 ? word.replace(/^./u, (first) => first.toUpperCase()) : word))
    .join('');
}

/** Adds the name to `taken` and returns it, with a number after it if it was taken already. */
export function takeName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}${suffix}`;
  taken.add(name);
  return name;
}
