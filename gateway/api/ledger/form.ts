import { type Caller, mayUse } from '../../access/caller.js';
import { toJsonSchema } from '../../json/json-schema.js';
import { COLUMN_TYPES } from '../../openapi/ledger/page.js';
import { shownSchema } from '../../openapi/value-schemas.js';
import { isRequired, type Parameter } from '../../operations/parameter.js';
import { waitAtMost } from '../../support/time.js';
import { hasScopeToWrite, type LedgerPlace } from './places.js';

// An upstream that hangs must not delay the page. Its probe continues, and the next response has the result.
const PROBE_WAIT_MS = 500;

/**
 * Builds the JSON from which the page draws a ledger: its columns, and each upstream's state and whether the caller may
 * write to it. Upstreams that the caller may not use are omitted.
 */
export async function buildLedgerForm(place: LedgerPlace, caller: Caller | undefined): Promise<object> {
  const members = place.members.filter(({ upstream }) => mayUse(caller, upstream.config));
  const { path, key, playlist } = (members[0] ?? place).spec;
  await waitAtMost(PROBE_WAIT_MS, Promise.all(members.map(({ upstream }) => upstream.isReachable())));
  const columns = members.flatMap(({ spec }) =>
    spec.columns
      .filter(({ isEchoed }) => isEchoed)
      .map((column) => [column.name, showColumn(column, spec.labels.has(column.name))] as const),
  );
  return {
    path,
    isSite: place.isSite,
    siteSize: place.site.filter(({ upstream }) => mayUse(caller, upstream.config)).length,
    columns: [...new Map(columns).values()],
    key: key.map(({ name }) => name),
    playlist,
    upstreams: members.map(({ upstream: { config, client }, spec }) => ({
      name: config.name,
      state: client.health.state,
      detail: client.health.problem?.message,
      mayWrite: hasScopeToWrite(caller, spec),
      isPlaylistOpen: !caller || config.playlist.public,
    })),
  };
}

function showColumn(column: Parameter, isLabel: boolean): object {
  const schema = shownSchema(column);
  const { type } = toJsonSchema(schema);
  const { description, example, minimum, maximum, maxLength } = schema;
  return {
    name: column.name,
    type: COLUMN_TYPES.find((known) => known === type) ?? 'json',
    isLabel,
    isRequired: isRequired(column),
    isWorkedOut: column.fallback !== undefined && column.schema.default === undefined,
    description,
    default: schema.default,
    example,
    enum: schema.enum,
    minimum,
    maximum,
    maxLength,
  };
}
