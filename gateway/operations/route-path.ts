export const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
export type Verb = (typeof VERBS)[number];

export function segmentsOf(path: string): string[] {
  const segments = path.split('/').slice(1);
  if (segments.at(-1) === '') segments.pop();
  return segments;
}

/** "id" for the segment "{id}". */
export function placeholderOf(segment: string): string | undefined {
  return segment.startsWith('{') ? segment.slice(1, -1) : undefined;
}

export function placeholdersOf(path: string): string[] {
  return segmentsOf(path).flatMap((segment) => placeholderOf(segment) ?? []);
}

/** Paths of the same shape match the same requests. */
export function shapeOf(path: string): string {
  return path.replace(/\{[^}]*\}/g, '{}');
}

/** The first segments of the gateway's own routes. */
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
