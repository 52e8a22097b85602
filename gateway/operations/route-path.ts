export const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
export type Verb = (typeof VERBS)[number];

/** Splits a URL path into its segments, ignoring a trailing slash. */
export function segmentsOf(path: string): string[] {
  const segments = path.split('/').slice(1);
  if (segments.at(-1) === '') segments.pop();
  return segments;
}

/** Returns "id" for the segment "{id}", and undefined for a literal segment. */
export function placeholderOf(segment: string): string | undefined {
  return segment.startsWith('{') ? segment.slice(1, -1) : undefined;
}

/** Lists the names of the placeholders in a path. */
export function placeholdersOf(path: string): string[] {
  return segmentsOf(path).flatMap((segment) => placeholderOf(segment) ?? []);
}

/** Removes the placeholders' names, as in "/streams/{}", so that paths which match the same requests are equal. */
export function shapeOf(path: string): string {
  return path.replace(/\{[^}]*\}/g, '{}');
}

/** The first segments of the gateway's own routes, with which a declared route may not begin. */
export const RESERVED_SEGMENTS = new Set([
  'admin',
  'batch',
  'docs',
  'healthz',
  'metrics',
  'openapi.json',
  'problems',
  'readyz',
  'rpc',
  'upstreams',
]);
