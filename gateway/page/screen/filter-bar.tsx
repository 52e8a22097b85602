import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { usePage } from '../context.js';
import { STATUS_NAMES, STATUSES } from '../model/status.js';
import { hasSeveralUpstreams } from '../model/upstreams.js';
import { type Filters, groupsOf, NO_FILTERS } from '../model/view.js';
import { capitalize, countOf } from '../model/words.js';

interface Props {
  filters: Filters;
  /** How many rows pass them. */
  count: number;
  onChange: (filters: Filters) => void;
}

type Choice = [value: string, caption: string];

const STATES: Choice[] = [
  ['attention', 'Needs attention'],
  ...STATUS_NAMES.map((name): Choice => [name, STATUSES[name].caption]),
];

export function FilterBar({ filters, count, onChange }: Props): VNode {
  const { form, words, rows } = usePage();
  const groups = useMemo(() => groupsOf(rows), [rows]);
  const isFiltered = Object.values(filters).some(Boolean);

  const select = (filter: keyof Filters, noun: string, choices: Choice[]): VNode => (
    <select
      aria-label={capitalize(noun)}
      value={filters[filter]}
      onChange={(event) => onChange({ ...filters, [filter]: event.currentTarget.value })}
    >
      <option value="">All {noun}s</option>
      {choices.map(([value, caption]) => (
        <option key={value} value={value}>
          {caption}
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
      {groups.length > 0 &&
        select(
          'group',
          'group',
          groups.map((group) => [group, group]),
        )}
      {hasSeveralUpstreams(form) &&
        select(
          'upstream',
          words.upstream,
          form.upstreams.map(({ name }) => [name, name]),
        )}
      {select('status', 'state', STATES)}
      {isFiltered && (
        <button class="link" onClick={() => onChange(NO_FILTERS)}>
          Show all
        </button>
      )}
      <p class="muted count" role="status">
        {isFiltered && `${count.toLocaleString('en')} of `}
        {countOf(form, rows.length)}
      </p>
    </div>
  );
}
