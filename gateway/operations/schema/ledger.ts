import { z } from 'zod';
import { section, text } from '../../support/schema-parts.js';

/** The `ledger` of a route. `label` is the schema of one label. */
export function ledgerSchema<Label extends z.ZodType>(
  label: Label,
): z.ZodType<LedgerSettings<z.output<Label>>, unknown> {
  return section({
    path: z
      .string()
      .regex(/^(?:\/[\w~-][\w.~-]*)+$/, 'Must be a path without placeholders, such as "/lineup".'),
    key: z.array(text()).min(1, 'Must name the fields that the upstream refuses a second of.'),
    labels: z.array(label).default([]),
    distinct: z.array(z.array(text()).min(1)).default([]),
    playlist: section({ host: text(), port: text(), rtp: text().optional() }).optional(),
  });
}

export interface LedgerSettings<Label> {
  path: string;
  key: string[];
  labels: Label[];
  distinct: string[][];
  playlist?: { host: string; port: string; rtp?: string | undefined } | undefined;
}
