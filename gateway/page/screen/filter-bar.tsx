import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { AttentionKindJson } from '../api/types.js';
import { usePage } from '../context.js';
import { ATTENTION_BADGES } from '../model/attention.js';
import { hasSeveralUpstreams } from '../model/upstreams.js';
import { type Filters, groupsOf, NO_FILTERS } from '../model/view.js';
import { capitalize, formatEntryCount } from '../model/words.js';

interface Props {
  filters: Filters;
  /** How many rows match the filters. */
  count: number;
  onChange: (filters: Filters) => void;
}

const SUMMARY_CAPTIONS: Record<string, string> = { attention: 'Needs attention', fine: 'Accepted' };
const captionOfState = (state: string): string =>
  SUMMARY_CAPTIONS[state] ?? ATTENTION_BADGES[state as AttentionKindJson].caption;

/** The search box and the filters above the table, with the number of matching rows. */
export function FilterBar({ filters, count, onChange }: Props): VNode {
  const { form, words, rows } = usePage();
  const groups = useMemo(() => groupsOf(rows), [rows]);
  const upstreams = form.upstreams.map(({ name }) => name);
  // The chosen state stays on offer after its last entry is resolved, so that the empty table explains itself.
  const states = new Set([
    'attention',
    ...rows.flatMap(({ attention }) => attention),
    filters.status || 'fine',
    'fine',
  ]);
  const isFiltered = Object.values(filters).some(Boolean);

  const select = (
    filter: keyof Filters,
    noun: string,
    values: string[],
    show: (value: string) => string = String,
  ): VNode => (
    <select
      aria-label={capitalize(noun)}
      value={filters[filter]}
      onChange={(event) => onChange({ ...filters, [filter]: event.currentTarget.value })}
    >
      <option value="">All {noun}s</option>
      {values.map((value) => (
        <option key={value} value={value}>
          {show(value)}
        </option>
      ))}
    </select>
  );

  return (
    <div class="filters" role="search">
      <input
        type="search"
        aria-label="Search"
        placeholder={`Search ${words.entries}`}
        value={filters.search}
        onInput={(event) => onChange({ ...filters, search: event.currentTarget.value })}
      />
      {groups.length > 0 && select('group', 'group', groups)}
      {hasSeveralUpstreams(form) && select('upstream', words.upstream, upstreams)}
      {select('status', 'state', [...states], captionOfState)}
      {isFiltered && (
        <button class="link" onClick={() => onChange(NO_FILTERS)}>
          Show all
        </button>
      )}
      <p class="muted count" role="status">
        {isFiltered && `${count.toLocaleString('en')} of `}
        {formatEntryCount(form, rows.length)}
      </p>
    </div>
  );
}
