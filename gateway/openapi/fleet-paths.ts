import type { Upstream } from '../bridge/upstream.js';
import { camelCase, type Description, oneOfWords, pathParameter } from './parts.js';

/** An operation at its place in the document. */
export interface Draft extends Description {
  verb: string;
  path: string;
  /** Each way to be let in, as the scopes that it needs together. None means public. */
  access: string[][];
  /** It says nothing that the routes at the root do not, so the page leaves it out. */
  isRepeat?: boolean;
}

/**
 * The routes of every upstream under /upstreams. Those that read alike at a path share it, with the upstream as a
 * parameter, so that the document grows with the kinds of upstream and not with their number.
 */
export function toFleetDrafts(draftsByUpstream: Map<Upstream, Draft[]>): Draft[] {
  const offers = [...draftsByUpstream].flatMap(([upstream, all]) =>
    groupBy(all, ({ path }) => path).map((drafts) => ({ upstream, drafts })),
  );
  return groupBy(offers, ({ drafts }) => drafts[0]!.path).flatMap((atOnePath) =>
    groupBy(atOnePath, ({ drafts }) => JSON.stringify(drafts))
      .sort((a, b) => b.length - a.length)
      .flatMap((kind, rank) => {
        const upstreams = kind.map(({ upstream }) => upstream);
        // A path can have one template, which goes to the largest kind.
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

function tagsUnder(owner: string, { tag }: Draft): string[] {
  return [tag].flat().map((name) => `${owner}: ${name}`);
}

function underParameter(draft: Draft, upstreams: Upstream[]): Draft {
  const names = upstreams.map(({ config }) => config.name);
  const parameter = draft.path.includes('{name}') ? 'upstream' : 'name';
  return {
    ...draft,
    path: `/upstreams/{${parameter}}${draft.path}`,
    operationId: `${draft.operationId}OnUpstream`,
    tag: tagsUnder('upstreams', draft),
    parameters: [
      pathParameter(parameter, 'The upstream.', oneOfWords(names), names[0]),
      ...(draft.parameters ?? []),
    ],
    isRepeat: upstreams.every(({ config }) => config.isDefault),
  };
}

function underName(draft: Draft, { config: { name, isDefault } }: Upstream): Draft {
  return {
    ...draft,
    path: `/upstreams/${name}${draft.path}`,
    operationId: camelCase(`${name} ${draft.operationId}`),
    tag: tagsUnder(name, draft),
    isRepeat: isDefault,
  };
}
