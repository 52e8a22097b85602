import { unescape } from 'node:querystring';
import { placeholderOf, segmentsOf } from '../operations/route-path.js';
import { Problem } from '../problems/problem.js';
import type { Endpoint } from './endpoint.js';

interface Match {
  endpoint: Endpoint;
  pathValues: ReadonlyMap<string, string>;
}

/** Finds the endpoint for an HTTP verb and a path. */
export interface Router {
  /** Returns the endpoint and the values of its path parameters. Throws a 404 or a 405 if there is no match. */
  match(verb: string, path: string): Match;
  /** Like `match`, but returns only the endpoint, and `undefined` in place of an error. */
  find(verb: string, path: string): Endpoint | undefined;
  /** Whether any endpoint has this path. */
  knows(path: string): boolean;
}

export function createRouter(endpoints: Endpoint[]): Router {
  // Where two routes match, the one with the earlier literal segment wins: /streams/active before /streams/{id}.
  const rank = (segments: string[]): string =>
    segments.map((segment) => (placeholderOf(segment) ? 1 : 0)).join('');
  const routes = endpoints
    .map((endpoint) => ({ endpoint, segments: segmentsOf(endpoint.path) }))
    .sort((a, b) => rank(a.segments).localeCompare(rank(b.segments)));

  function match(verb: string, path: string): Match {
    const given = segmentsOf(path).map(decodeUrlText);
    const wanted = verb === 'HEAD' ? 'GET' : verb;
    const allowed: string[] = [];
    for (const { endpoint, segments } of routes) {
      const pathValues = matchSegments(segments, given);
      if (!pathValues) continue;
      if (endpoint.verb === wanted) return { endpoint, pathValues };
      allowed.push(...(endpoint.verb === 'GET' ? ['GET', 'HEAD'] : [endpoint.verb]));
    }
    if (allowed.length > 0) throw wrongVerbProblem(verb, allowed);
    throw new Problem(
      'route-not-found',
      `No route matches ${verb} ${path.slice(0, 200)}. /docs lists the routes.`,
    );
  }

  function find(verb: string, path: string): Endpoint | undefined {
    try {
      return match(verb, path).endpoint;
    } catch {
      return undefined;
    }
  }

  function knows(path: string): boolean {
    const given = segmentsOf(path).map((segment) => unescape(segment));
    return routes.some(({ segments }) => matchSegments(segments, given));
  }

  return { match, find, knows };
}

/** Creates the 405 problem, with its Allow header. */
export function wrongVerbProblem(verb: string, allowed: string[]): Problem {
  const Allow = [...new Set(allowed)].sort().join(', ');
  return new Problem('method-not-allowed', `This path takes ${Allow}, not ${verb}.`, { headers: { Allow } });
}

function matchSegments(pattern: string[], given: string[]): Map<string, string> | undefined {
  if (pattern.length !== given.length) return undefined;
  if (!pattern.every((segment, at) => (placeholderOf(segment) ? given[at] : segment === given[at])))
    return undefined;
  const values = new Map<string, string>();
  pattern.forEach((segment, at) => {
    const name = placeholderOf(segment);
    if (name) values.set(name, given[at]!);
  });
  return values;
}

/** Decodes %-escapes. Throws a 400 for an invalid one, which URLSearchParams would silently replace with U+FFFD. */
export function decodeUrlText(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text;
  } catch {
    throw new Problem(
      'malformed-request',
      'The URL has a %-escape that is not UTF-8. Write "%" itself as %25.',
    );
  }
}
