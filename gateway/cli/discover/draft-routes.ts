import { Document, isMap, isScalar, isSeq, type Node, visit } from 'yaml';
import { parseHelp } from '../../discovery/help.js';
import { formatSignature, type MethodInfo } from '../../discovery/signatures.js';
import { RESERVED_SEGMENTS } from '../../operations/route-path.js';
import type { ParamSettings } from '../../operations/schema/route.js';
import { draftParams, namesEveryParam, oneOrMany, withKnownDefault } from './draft-params.js';

const HEADER = [
  'A draft from `nmm-gateway discover`. Use it as a profile, or as a config file while it holds only routes.',
  'Keep only the routes that you want: `expose` does not hide a declared route.',
  'Every route is a POST, because a server does not say which of its methods are safe.',
  'Make the ones that only read a GET.',
];
const UNDESCRIBED = [
  'The server does not say what the methods below take, so each route accepts up to six values of any type.',
  'For named parameters and a typed result, draft a route from a real call:',
  "  nmm-gateway call METHOD ARGS --draft 'GET /path' --out FILE",
];
/** These let a caller send whatever an undescribed method needs. */
const STAND_INS = Array.from({ length: 6 }, (_, index) => ({ name: `arg${index + 1}`, optional: true }));
const MAX_SUMMARY_LENGTH = 120;

export interface DraftContext {
  takenPaths: string[];
  /** Those of the shipped profile that fits the server. */
  knownParams: ParamSettings[];
  /** Lines for the comment at the top. */
  notes: string[];
}

/** One route for each method, on a path that is not taken. */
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
    // A route that is only a name takes one line.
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
  if (others[0]) comment(others[0].node, UNDESCRIBED);
  const routes = [...described, ...others].map(({ node }) => node);
  if (routes[0]) routes[0].spaceBefore = false;

  document.contents = document.createNode({ version: 1, routes });
  document.commentBefore = [...HEADER, ...notes].map((line) => ` ${line}`).join('\n');
  visit(document, (_key, node, parents) => {
    // In a config, `${` would be read as a variable.
    if (isScalar(node) && typeof node.value === 'string')
      node.value = node.value.replaceAll('${', () => '$${');
    const isPart = parents.length > 4;
    if (isPart && (isMap(node) || (isSeq(node) && !isMap(node.items[0])))) node.flow = true;
  });
  return document.toString({ lineWidth: 0 });
}

function draftRoute(
  { name, help, signatures }: MethodInfo,
  knownParams: ParamSettings[],
): { isDescribed: boolean } & Record<string, unknown> {
  const { prose, params: told, returns } = parseHelp(name, help);
  const named = told ?? [];
  const isNamed = namesEveryParam(named, signatures);
  const params = draftParams(isNamed ? named : [], signatures).map((param) =>
    withKnownDefault(param, knownParams),
  );
  const unplaced = isNamed ? [] : named.map((param) => `- ${param.name} ${param.description}`.trim());
  const type = oneOrMany(signatures.map(({ result }) => result));
  const isDescribed = signatures.length > 0 || told !== undefined;
  return {
    isDescribed,
    call: name,
    ...splitProse([prose, ...unplaced].join('\n').trim()),
    params: params.length > 0 ? params : isDescribed ? undefined : STAND_INS,
    result: returns || Array.isArray(type) ? { type, description: returns || undefined } : type,
  };
}

/** The first sentence is the summary, if it is short and no item of a list. */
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

/** "shop.getOrderInfo" gives "/shop/get-order-info". */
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
