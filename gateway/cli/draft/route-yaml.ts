import { stringify } from 'yaml';

// Formats a route as YAML in the style of the shipped profiles, where short collections go on one line.

const COMMENT = Symbol('comment');
const LINE_WIDTH = 110;

/** A route's settings, with `route` as the first key. */
export type DraftedRoute = { route: string } & Record<string, unknown>;

/** Returns a copy of a mapping with a YAML comment attached. The comment survives spreading the copy. */
export function withComment<Mapping extends object>(mapping: Mapping, comment: string | undefined): Mapping {
  return comment === undefined ? mapping : { ...mapping, [COMMENT]: comment };
}

/** Formats a route as the YAML lines of one item of `routes`. The first line begins with the dash. */
export function routeToLines({ scope, ...route }: DraftedRoute): string[] {
  const [, ...rest] = toBlock(route, 4);
  // A scope comes from the profile and not from the call, so a variable in it must stay one.
  if (scope !== undefined) rest.push(`scope: ${toScalar(scope)}`);
  // The first line is written by hand, since the path's placeholders need no quotes in block style.
  return asItem([`route: ${route.route}`, ...rest]);
}

/** Formats a collection in YAML's block style. `depth` is the indentation that the lines will get. */
function toBlock(value: object, depth: number): string[] {
  if (Array.isArray(value)) {
    return value.flatMap((item) => {
      const line = toLine(item, depth + 2);
      return asItem(line === undefined ? toBlock(item as object, depth + 2) : [line]);
    });
  }
  return entriesOf(value).flatMap(([name, member]) => {
    const key = `${toScalar(name)}:`;
    // Parameters and members read best one to a line.
    const isListing = (name === 'params' || name === 'properties') && entriesOf(member).length > 1;
    const line = isListing ? undefined : toLine(member, depth + key.length + 1, name === 'required');
    if (line !== undefined) return `${key} ${line}`;
    return [key + commentOf(member), ...toBlock(member as object, depth + 2).map((inner) => `  ${inner}`)];
  });
}

function asItem(lines: string[]): string[] {
  return lines.map((line, index) => (index === 0 ? `- ${line}` : `  ${line}`));
}

/** Formats a value on one line. Returns undefined for a collection that is too long, or has a comment inside it. */
function toLine(value: unknown, column: number, mayBeLong = false): string | undefined {
  const inner = entriesOf(value).map(([, member]) => member);
  if (inner.some(hasComment)) return undefined;
  const flow = toFlow(value);
  const isOnlyScalars = inner.every((member) => entriesOf(member).length === 0);
  const fits = column + flow.length <= LINE_WIDTH || mayBeLong || isOnlyScalars;
  return fits ? flow + commentOf(value) : undefined;
}

function toFlow(value: unknown): string {
  // In a profile, `${` in a value would be read as a variable.
  if (typeof value === 'string') return toScalar(value.replaceAll('${', () => '$${'));
  if (typeof value !== 'object' || value === null) return toScalar(value);
  if (Array.isArray(value)) return `[${value.map(toFlow).join(', ')}]`;
  const members = entriesOf(value).map(([name, member]) => `${toScalar(name)}: ${toFlow(member)}`);
  return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
}

function entriesOf(value: unknown): [string, unknown][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).filter(([, member]) => member !== undefined);
}

function commentOf(value: unknown): string {
  const comment = (value as { [COMMENT]?: string } | null)?.[COMMENT];
  return comment === undefined ? '' : ` # ${comment}`;
}

function hasComment(value: unknown): boolean {
  return commentOf(value) !== '' || entriesOf(value).some(([, member]) => hasComment(member));
}

/** Formats a scalar, quoting text unless it is clearly safe inside braces. A JSON string is valid YAML too. */
function toScalar(value: unknown): string {
  if (typeof value !== 'string') return JSON.stringify(value);
  const isPlain = /^[\w$/][\w ./$-]*$/.test(value) && stringify(value, { lineWidth: 0 }) === `${value}\n`;
  if (isPlain) return value;
  return /^[ -&(-~]*$/.test(value) ? `'${value}'` : JSON.stringify(value);
}
