// A series names an upstream in its `upstream` label, or in the path of its `route`. "-" and "{name}" are no names.
const UPSTREAM_NAME = /[{,](?:upstream="|route="\/upstreams\/)([A-Za-z][\w-]*)/g;

/** Leaves out the series of some upstreams. It works on the exposition text, so no metric can bypass it. */
export function filterMetrics(text: string, isShown: (upstream: string) => boolean): string {
  return text
    .split('\n')
    .filter((line) => [...line.matchAll(UPSTREAM_NAME)].every(([, name]) => isShown(name!)))
    .join('\n');
}
