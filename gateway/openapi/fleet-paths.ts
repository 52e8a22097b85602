import type { Upstream } from '../bridge/upstream.js';
import { camelCase, type OperationDescription, stringEnum, pathParameter } from './parts.js';

/** An operation's description, with the verb, path and access rules under which the document lists it. */
export interface OperationDraft extends OperationDescription {
  verb: string;
  path: string;
  /** The alternative ways to get access, each a list of scopes that are needed together. None means public. */
  access: string[][];
  /** It only repeats a route at the root, so Swagger UI omits it. */
  isRepeat?: boolean;
}

/**
 * Moves the operations of each upstream under /upstreams. Upstreams whose operations at a path are identical share one
 * path, with the upstream as a parameter, so the document grows with the kinds of upstream and not their number.
 */
export function toFleetDrafts(draftsByUpstream: Map<Upstream, OperationDraft[]>): OperationDraft[] {
  const offers = [...draftsByUpstream].flatMap(([upstream, all]) =>
    groupBy(all, ({ path }) => path).map((drafts) => ({ upstream, drafts })),
  );
  return groupBy(offers, ({ drafts }) => drafts[0]!.path).flatMap((atOnePath) =>
    groupBy(atOnePath, ({ drafts }) => JSON.stringify(drafts))
      .sort((a, b) => b.length - a.length)
      .flatMap((kind, rank) => {
        const upstreams = kind.map(({ upstream }) => upstream);
        // OpenAPI allows only one template for a path, so the largest group of upstreams gets it.
        const isShared = rank === 0 && (upstreams.length > 1 || upstreams[0]!.config.isDefault);
        if (isShared) return kind[0]!.drafts.map((draft) => underParameter(draft, upstreams));
        return kind.flatMap(({ drafts, upstream }) => drafts.map((draft) => underName(draft, upstream)));
      }),
  );
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return [...groups.values()];
}

function tagsUnder(owner: string, { tag }: OperationDraft): string[] {
  return [tag].flat().map((name) => `${owner}: ${name}`);
}

function underParameter(draft: OperationDraft, upstreams: Upstream[]): OperationDraft {
  const names = upstreams.map(({ config }) => config.name);
  const parameter = draft.path.includes('{name}') ? 'upstream' : 'name';
  return {
    ...draft,
    path: `/upstreams/{${parameter}}${draft.path}`,
    operationId: `${draft.operationId}OnUpstream`,
    tag: tagsUnder('upstreams', draft),
    parameters: [
      pathParameter(parameter, 'The upstream.', stringEnum(names), names[0]),
      ...(draft.parameters ?? []),
    ],
    isRepeat: upstreams.every(({ config }) => config.isDefault),
  };
}

function underName(draft: OperationDraft, { config: { name, isDefault } }: Upstream): OperationDraft {
  return {
    ...draft,
    path: `/upstreams/${name}${draft.path}`,
    operationId: camelCase(`${name} ${draft.operationId}`),
    tag: tagsUnder(name, draft),
    isRepeat: isDefault,
  };
}
