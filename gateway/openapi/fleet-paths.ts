import type { Target } from '../bridge/target.js';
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
export function toFleetDrafts(draftsByTarget: Map<Target, Draft[]>): Draft[] {
  const kindsByPath = new Map<string, Map<string, { drafts: Draft[]; targets: Target[] }>>();
  for (const [target, all] of draftsByTarget) {
    const byPath = new Map<string, Draft[]>();
    for (const draft of all) byPath.set(draft.path, [...(byPath.get(draft.path) ?? []), draft]);
    for (const [path, drafts] of byPath) {
      const kinds = kindsByPath.get(path) ?? new Map<string, { drafts: Draft[]; targets: Target[] }>();
      const identity = JSON.stringify(drafts);
      const kind = kinds.get(identity) ?? { drafts, targets: [] };
      kind.targets.push(target);
      kindsByPath.set(path, kinds.set(identity, kind));
    }
  }

  return [...kindsByPath.values()].flatMap((kinds) =>
    [...kinds.values()]
      .sort((a, b) => b.targets.length - a.targets.length)
      .flatMap(({ drafts, targets }, rank) => {
        // A path can have one template, which goes to the largest kind.
        const isShared = rank === 0 && (targets.length > 1 || targets[0]!.config.isDefault);
        if (isShared) return drafts.map((draft) => underParameter(draft, targets));
        return targets.flatMap((target) => drafts.map((draft) => underName(draft, target)));
      }),
  );
}

function underParameter(draft: Draft, targets: Target[]): Draft {
  const names = targets.map(({ config }) => config.name);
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
    isRepeat: targets.every(({ config }) => config.isDefault),
  };
}

function underName(draft: Draft, { config: { name, isDefault } }: Target): Draft {
  return {
    ...draft,
    path: `/upstreams/${name}${draft.path}`,
    operationId: camelCase(`${name} ${draft.operationId}`),
    tag: `${name}: ${draft.tag}`,
    isRepeat: isDefault,
  };
}
