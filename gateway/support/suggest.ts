/**
 * Returns the known name that a mistyped one probably means, if any. In order of preference, that is a name which
 * differs only in case and separators, one that begins with the typed text, or one that is an edit or two away.
 */
export function suggestName(name: string, knownNames: Iterable<string>): string | undefined {
  const typed = simplifyName(name);
  const names = [...knownNames];
  // A prefix is preferred, so that "min" suggests "minimum", although "in" has the smaller edit distance.
  const longer = names.find((known) => typed.length >= 3 && simplifyName(known).startsWith(typed));
  let best: string | undefined;
  let bestDistance = typed.length > 5 ? 3 : 2;
  for (const known of names) {
    const candidate = simplifyName(known);
    if (Math.abs(candidate.length - typed.length) >= bestDistance) continue;
    const distance = editDistance(typed, candidate);
    if (distance < bestDistance) {
      best = known;
      bestDistance = distance;
    }
  }
  return bestDistance === 0 ? best : (longer ?? best);
}

/** Returns ` Did you mean "…"?` to append to a message, or "" if no known name is similar. */
export function didYouMean(name: string, knownNames: Iterable<string>): string {
  const suggestion = suggestName(name, knownNames);
  return suggestion === undefined ? '' : ` Did you mean "${suggestion}"?`;
}

/** Normalises a name for loose comparison: lower case, without white space, underscores or hyphens. */
export function simplifyName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(from: string, to: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const isSwap = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      current[column] = Math.min(
        previous[column]! + 1,
        current[column - 1]! + 1,
        previous[column - 1]! + (from[row - 1] === to[column - 1] ? 0 : 1),
        isSwap ? older[column - 2]! + 1 : Infinity,
      );
    }
    older = previous;
    previous = current;
  }
  return previous[to.length]!;
}
