/**
 * Converts a name to camelCase: "post_title" becomes "postTitle", and "NZBName" becomes "nzbName". A name without
 * letters or digits becomes "".
 */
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

/** Returns a unique name and adds it to `taken`. A number is appended if the preferred name is already taken. */
export function reserveUniqueName(preferred: string, taken: Set<string>): string {
  let name = preferred;
  for (let suffix = 2; taken.has(name); suffix++) name = `${preferred}${suffix}`;
  taken.add(name);
  return name;
}
