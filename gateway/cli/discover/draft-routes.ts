import { Document, isMap, isScalar, isSeq, type Node, visit } from 'yaml';
import { parseHelp } from '../../discovery/help.js';
import { formatSignature, type MethodInfo } from '../../discovery/signatures.js';
import { RESERVED_SEGMENTS } from '../../operations/route-path.js';
import type { ParamSettings } from '../../operations/schema/route.js';
import { draftParams, namesEveryParam, toTypeSetting, withKnownDefault } from './draft-params.js';

const HEADER = [
  'A draft from `nmm-gateway discover`. Use it as a profile, or as a config file while it holds only routes.',
  'Keep only the routes that you want: `expose` does not hide a declared route.',
  'Every route is a POST, because a server does not say which of its methods are safe.',
  'Make the ones that only read a GET.',
];
const UNDESCRIBED_COMMENT = [
  'The server does not say what the methods below take, so each route accepts up to six values of any type.',
  'For named parameters and a typed result, draft a route from a real call:',
  "  nmm-gateway call METHOD ARGS --draft 'GET /path' --out FILE",
];
/** The parameters of a method that the server does not describe. They let a caller send whatever it needs. */
const PLACEHOLDER_PARAMS = Array.from({ length: 6 }, (_, index) => ({
  name: `arg${index + 1}`,
  optional: true,
}));
const MAX_SUMMARY_LENGTH = 120;

/** What `draftRoutes` needs to know besides the methods. */
export interface DraftContext {
  /** The paths that existing routes and ledgers use. */
  takenPaths: string[];
  /** The parameters of the shipped profile that fits the server, whose defaults are copied. */
  knownParams: ParamSettings[];
  /** Lines for the comment at the top. */
  notes: string[];
}

/** Returns the YAML text of a profile that has one POST route for each method, each on a path that is not yet used. */
export function draftRoutes(methods: MethodInfo[], { takenPaths, knownParams, notes }: DraftContext): string {
  const taken = new Set(takenPaths);
  const document = new Document();
  const drafts = methods.map((method) => {
    const base = pathFor(method.name);
    let path = base;
    for (let suffix = 2; taken.has(path); suffix++) path = `${base}-${suffix}`;
    taken.add(path);
    const { isDescribed, ...route } = draftRoute(method, knownParams);
    const node = document.createNode({ route: `POST ${path}`, ...route }, { aliasDuplicateObjects: false });
    // A route that has only a path and a method name is written on one line.
    node.flow = node.items.length === 2;
    node.spaceBefore = !node.flow && isDescribed;
    const params: unknown = node.get('params');
    if (!isDescribed && isSeq(params)) params.flow = true;
    if (method.signatures.length > 1)
      comment(
        node,
        method.signatures.map((each) => formatSignature(method.name, each)),
      );
    return { node, isDescribed };
  });
  const described = drafts.filter(({ isDescribed }) => isDescribed);
  const others = drafts.filter(({ isDescribed }) => !isDescribed);
  if (others[0]) comment(others[0].node, UNDESCRIBED_COMMENT);
  const routes = [...described, ...others].map(({ node }) => node);
  if (routes[0]) routes[0].spaceBefore = false;

  document.contents = document.createNode({ version: 1, routes });
  document.commentBefore = [...HEADER, ...notes].map((line) => ` ${line}`).join('\n');
  visit(document, (_key, node, parents) => {
    // In a config, `${` would be read as a variable.
    if (isScalar(node) && typeof node.value === 'string')
      node.value = node.value.replaceAll('${', () => '$${');
    const isInsideRoute = parents.length > 4;
    if (isInsideRoute && (isMap(node) || (isSeq(node) && !isMap(node.items[0])))) node.flow = true;
  });
  return document.toString({ lineWidth: 0 });
}

function draftRoute(
  { name, help, signatures }: MethodInfo,
  knownParams: ParamSettings[],
): { isDescribed: boolean } & Record<string, unknown> {
  const { prose, params: documented, returns } = parseHelp(name, help);
  const named = documented ?? [];
  const isNamed = namesEveryParam(named, signatures);
  const params = draftParams(isNamed ? named : [], signatures).map((param) =>
    withKnownDefault(param, knownParams),
  );
  const unmatchedParams = isNamed ? [] : named.map((param) => `- ${param.name} ${param.description}`.trim());
  const type = toTypeSetting(signatures.map(({ result }) => result));
  const isDescribed = signatures.length > 0 || documented !== undefined;
  const fallbackParams = isDescribed ? undefined : PLACEHOLDER_PARAMS;
  return {
    isDescribed,
    call: name,
    ...splitProse([prose, ...unmatchedParams].join('\n').trim()),
    params: params.length > 0 ? params : fallbackParams,
    result: returns || Array.isArray(type) ? { type, description: returns || undefined } : type,
  };
}

/**
 * Splits help text into a summary and a description. The first sentence becomes the summary, unless it is too long or
 * is an item of a list.
 */
export function splitProse(prose: string): { summary?: string; description?: string | undefined } {
  const [first = ''] = /^[^]*?(?:(?<!\b(?:e\.g|i\.e|etc))[.!?](?=\s|$)|(?=\n\n|\n[-*] |$))/.exec(prose) ?? [];
  if (first === '' || first.length > MAX_SUMMARY_LENGTH || /^[-*] /.test(first))
    return { description: prose || undefined };
  const summary = first.replace(/\s+/g, ' ').replace(/\.$/, '');
  return { summary, description: prose.slice(first.length).trim() || undefined };
}

function comment(node: Node, lines: string[]): void {
  node.spaceBefore = true;
  node.commentBefore = lines.map((line) => ` ${line}`).join('\n');
}

/** Derives a route's path from a method's name: "shop.getOrderInfo" becomes "/shop/get-order-info". */
function pathFor(method: string): string {
  const segments = method
    .replace(/([a-z\d])([A-Z])/g, '$1-$2')
    .replace(/([A-Z]{2})([A-Z][a-z]{2})/g, '$1-$2')
    .toLowerCase()
    .split(/[./:]/)
    .map((segment) =>
      segment
        .split(/[^a-z\d]+/)
        .filter(Boolean)
        .join('-'),
    )
    .filter(Boolean);
  if (segments.length === 0 || RESERVED_SEGMENTS.has(segments[0]!)) segments.unshift('methods');
  return `/${segments.join('/')}`;
}
