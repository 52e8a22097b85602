import type { UpstreamConfig } from '../config/config.js';
import { listPagePaths } from '../operations/page-paths.js';
import { VERSION } from '../support/package.js';
import { OWN_TAGS } from './parts.js';

const ABOUT =
  'Every error is `application/problem+json`, and `/problems/{code}` explains its code. ' +
  'Add `?typed=true` to any call for values in the tagged form, which the schemas here do not show.';

/** Builds the document's `info`. It names the upstreams but not their addresses, because the document is public. */
export function describeGateway(upstreams: UpstreamConfig[]): object {
  const { name, description, profile } = upstreams[0]!;
  // An upstream from NMM_URL has no name of its own, so its profile's name is shown, unless that is a file path.
  const shownName = name === 'default' && /^\w+$/.test(profile) && profile !== 'none' ? profile : name;
  const others = upstreams
    .slice(1)
    .map((other) => `\`${other.name}\`${other.description ? ` (${other.description})` : ''}`);
  const paragraphs = [
    description,
    `REST and JSON in front of the XML-RPC upstream \`${name}\`. ${ABOUT}`,
    ...listPagePaths(upstreams).map((path) => `Operators have a page at [${path}](.${path}).`),
    others.length > 0 && `Under \`/upstreams/{name}\` are also: ${others.join(', ')}.`,
  ];
  return {
    title: `nmm-gateway: ${shownName}`,
    version: VERSION,
    description: paragraphs.filter(Boolean).join('\n\n'),
  };
}

/**
 * Builds the document's `tags` in display order: declared routes, then methods, and last the gateway's own routes. The
 * default upstream's tags come before those of other upstreams.
 */
export function describeTags(names: string[]): object[] {
  const kinds = Object.values(OWN_TAGS);
  return [...new Set(names)]
    .map((name) => {
      const [own, owner] = name.split(': ').reverse() as [string, string?];
      const kind =
        kinds.find((each) => each.name === own) ?? (own.endsWith('*') ? OWN_TAGS.methods : undefined);
      const isOwn = kind === OWN_TAGS.gateway || kind === OWN_TAGS.admin;
      const upstreamRank = owner ? 100 : 0;
      const rank = (isOwn ? 200 : upstreamRank) + (kind ? kinds.indexOf(kind) + 1 : 0);
      return { name, description: kind?.description ?? 'Declared routes.', rank };
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ name, description }) => ({ name, description }));
}
