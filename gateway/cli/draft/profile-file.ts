import { type CST, isMap, isScalar, isSeq, type Node, type Pair, parseDocument } from 'yaml';
import { parseYaml } from '../../config/sources/yaml-file.js';
import { shapeOf } from '../../operations/route-path.js';
import { isObject, type Json, type JsonObject } from '../../support/json.js';
import { type DraftedRoute, routeToLines } from './route-yaml.js';

// Edits a profile as text, so that its comments and its layout stay exactly as their author left them.

/** The text of the smallest valid profile. */
export const EMPTY_PROFILE = 'version: 1\n';

/** A route to add to a profile's text. */
export interface RouteEdit {
  drafted: DraftedRoute;
  mayReplace: boolean;
}

/** A profile after an edit. */
export interface EditedProfile {
  text: string;
  /** The settings that a replaced route had, and that the new one lacks. */
  droppedKeys: string[];
}

/** Returns the profile's text with the route added or replaced. Throws if that would lose or break something. */
export function withRoute(file: string, text: string, edit: RouteEdit): EditedProfile {
  const settings = parseYaml(file, text).data ?? {};
  if (!isObject(settings)) throw new Error(`${file} is not a profile: it must hold a mapping.`);
  if ('upstreams' in settings)
    throw new Error(
      `${file} is a config file. Draft into a profile, and name that as the upstream's "profile".`,
    );
  const routes = Array.isArray(settings.routes) ? settings.routes : [];
  const index = findRoute(file, routes, edit);
  const replaced = index === undefined ? {} : (routes[index] as JsonObject);
  // Without its scope, the route would be open to more callers as soon as a running gateway reloads the profile.
  const route: DraftedRoute = { ...edit.drafted, scope: replaced.scope };

  const unix = text.replace(/\r\n?/g, '\n').replace(/(?<=[^\n])$/, '\n');
  const edited = splice(file, unix, routeToLines(route), index);
  try {
    parseYaml(file, edited);
  } catch (error) {
    const cause =
      index === undefined ? '' : ' Another route may use an anchor of the one that it would replace.';
    throw new Error(`${route.route} cannot be written into ${file}.${cause} Draft it without --out.`, {
      cause: error,
    });
  }
  return {
    text: edited.replaceAll('\n', /\r\n?/.exec(text)?.[0] ?? '\n'),
    droppedKeys: Object.keys(replaced).filter((key) => route[key] === undefined),
  };
}

/** Returns the index of the route to replace, if any. Throws if an existing route conflicts with the new one. */
function findRoute(file: string, routes: Json[], { drafted, mayReplace }: RouteEdit): number | undefined {
  const [verb, path = ''] = drafted.route.split(/ +/);
  let found: number | undefined;
  for (const [index, other] of routes.entries()) {
    const written = isObject(other) && typeof other.route === 'string' ? other.route : '';
    const [otherVerb, otherPath = ''] = written.split(/ +/);
    if (shapeOf(otherPath) !== shapeOf(path)) continue;
    if (otherVerb === verb && !mayReplace)
      throw new Error(`${file} has ${written} already. Add --force to replace it.`);
    if (otherVerb === verb) found = index;
    else if (otherPath !== path)
      throw new Error(
        `${file} has ${written}, and one path must have one set of placeholders. Write ${otherPath}.`,
      );
  }
  return found;
}

/** Writes the route's lines over the route at `index`, or after the last route if `index` is undefined. */
function splice(file: string, text: string, lines: string[], index: number | undefined): string {
  const indented = (columns: number): string =>
    lines.map((line) => `${' '.repeat(columns)}${line}\n`).join('');
  const lineStart = (offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;
  const lineEnd = (offset: number): number => text.indexOf('\n', offset - 1) + 1;

  const root = parseDocument(text, { keepSourceTokens: true }).contents;
  const pair = isMap(root)
    ? root.items.find(({ key }) => isScalar(key) && key.value === 'routes')
    : undefined;
  const list = pair?.value;
  const isEmpty =
    !list || (isScalar(list) && list.value === null) || (isSeq(list) && list.items.length === 0);
  if ((isMap(root) && root.flow) || (!isEmpty && (!isSeq(list) || list.srcToken?.type !== 'block-seq')))
    throw new Error(
      `${file} does not list its routes with dashes, so none can be added. Draft it without --out.`,
    );
  if (!pair) return `${text}routes:\n${indented(2)}`;
  if (!isSeq(list) || isEmpty) {
    const start = pair.key.range[0];
    const end = lineEnd(pair.key.range[1]);
    return (
      text.slice(0, start) +
      text.slice(start, end).replace(/ *(?:\[ *\]|null|~)/, '') +
      indented(2) +
      text.slice(end)
    );
  }

  const { indent, items } = list.srcToken as CST.BlockSequence;
  const end = lineEnd(endOf(list.items[index ?? list.items.length - 1] as Node));
  if (index === undefined) return `${text.slice(0, end)}\n${indented(indent)}${text.slice(end)}`;
  const dashes = items.flatMap(({ start }) => start).filter(({ type }) => type === 'seq-item-ind');
  return text.slice(0, lineStart(dashes[index]!.offset + 1)) + indented(indent) + text.slice(end);
}

/** Returns the offset at which a node's last value ends. A block's own range may include the comments after it. */
function endOf(node: Node): number {
  if (isMap(node) && !node.flow) {
    const { key, value } = node.items.at(-1) as Pair<Node, Node | null>;
    return endOf(value ?? key);
  }
  return isSeq(node) && !node.flow ? endOf(node.items.at(-1) as Node) : node.range![1];
}
