import type { JWTPayload } from 'jose';

/** Reads a token's scopes from the configured claim, or by default from `scope` or `scp`. */
export function scopesOf(payload: JWTPayload, claim: string | undefined): string[] {
  const scopes = claim ? findClaim(payload, claim) : (payload.scope ?? payload.scp);
  if (typeof scopes === 'string') return scopes.split(' ');
  return Array.isArray(scopes) ? scopes.filter((scope) => typeof scope === 'string') : [];
}

/**
 * Looks up a claim by a dotted path. A dot may also be part of a name, as in `https://tv.example/roles`, so the longest
 * matching name is tried first.
 */
function findClaim(claims: unknown, path: string): unknown {
  if (typeof claims !== 'object' || claims === null) return undefined;
  const members = claims as Record<string, unknown>;
  if (Object.hasOwn(members, path)) return members[path];
  return Object.keys(members)
    .filter((name) => path.startsWith(`${name}.`))
    .sort((a, b) => b.length - a.length)
    .map((name) => findClaim(members[name], path.slice(name.length + 1)))
    .find((found) => found !== undefined);
}
