import type { Upstream } from '../bridge/upstream.js';
import { camelCase, type Description, pathParameter } from './parts.js';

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
  const kindsByPath = new Map<string, Map<string, { drafts: Draft[]; upstreams: Upstream[] }>>();
  for (const [upstream, all] of draftsByUpstream) {
    const byPath = new Map<string, Draft[]>();
    for (const draft of all) byPath.set(draft.path, [...(byPath.get(draft.path) ?? []), draft]);
    for (const [path, drafts] of byPath) {
      const kinds = kindsByPath.get(path) ?? new Map<string, { drafts: Draft[]; upstreams: Upstream[] }>();
      const identity = JSON.stringify(drafts);
      const kind = kinds.get(identity) ?? { drafts, upstreams: [] };
      kind.upstreams.push(upstream);
      kindsByPath.set(path, kinds.set(identity, kind));
    }
  }

  return [...kindsByPath.values()].flatMap((kinds) =>
    [...kinds.values()]
      .sort((a, b) => b.upstreams.length - a.upstreams.length)
      .flatMap(({ drafts, upstreams }, rank) => {
        // A path can have one template, which goes to the largest kind.
        const isShared = rank === 0 && (upstreams.length > 1 || upstreams[0]!.config.isDefault);
        if (isShared) return drafts.map((draft) => underParameter(draft, upstreams));
        return upstreams.flatMap((upstream) => drafts.map((draft) => underName(draft, upstream)));
      }),
  );
}

function underParameter(draft: Draft, upstreams: Upstream[]): Draft {
  const names = upstreams.map(({ config }) => config.name);
  const parameter = draft.path.includes('{name}') ? 'upstream' : 'name';
  return {
    ...draft,
    path: `/upstreams/{${parameter}}${draft.path}`,
    operationId: `${draft.operationId}OnUpstream`,
    tag: `upstreams: ${draft.tag}`,
    parameters: [
      pathParameter(parameter, 'The upstream.', { type: 'string', enum: names }, names[0]),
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
    tag: `${name}: ${draft.tag}`,
    isRepeat: isDefault,
  };
}
