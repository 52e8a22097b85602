// A series names an upstream in its `upstream` label, or in the path of its `route`. "-" and "{name}" do not match.
const UPSTREAM_NAME = /[{,](?:upstream="|route="\/upstreams\/)([A-Za-z][\w-]*)/g;

/** Removes the series of hidden upstreams from Prometheus output. It works on the text, so no metric can bypass it. */
export function filterMetrics(text: string, isShown: (upstream: string) => boolean): string {
  return text
    .split('\n')
    .filter((line) => [...line.matchAll(UPSTREAM_NAME)].every(([, name]) => isShown(name!)))
    .join('\n');
}
