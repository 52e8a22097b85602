import type { JWTPayload } from 'jose';

export function scopesOf(payload: JWTPayload, claim: string | undefined): string[] {
  const scopes = claim ? findClaim(payload, claim) : (payload.scope ?? payload.scp);
  if (typeof scopes === 'string') return scopes.split(' ');
  return Array.isArray(scopes) ? scopes.filter((scope) => typeof scope === 'string') : [];
}

/** A dot leads into a nested claim, or is part of a name, as in `https://tv.example/roles`. The longest name wins. */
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
