import { z } from 'zod';
import { section, text } from '../../support/schema-parts.js';

/** Creates the schema of a route's `ledger` settings. `label` is the schema of one label. */
export function ledgerSchema<Label extends z.ZodType>(
  label: Label,
): z.ZodType<LedgerSettings<z.output<Label>>, unknown> {
  return section({
    path: z
      .string()
      .regex(/^(?:\/[\w~-][\w.~-]*)+$/, 'Must be a path without placeholders, such as "/lineup".')
      .describe('Where the ledger is served, such as `/lineup`.'),
    key: z
      .array(text())
      .min(1, 'Must name the fields that together identify an entry.')
      .describe('The fields that together identify an entry.'),
    labels: z.array(label).default([]).describe('Fields that are stored with an entry, and never sent.'),
    distinct: z
      .array(z.array(text()).min(1))
      .default([])
      .describe('Sets of fields or labels whose values get a warning if they repeat.'),
    playlist: section({
      host: text().describe('The field that holds the destination’s address.'),
      port: text().describe('The field that holds the destination’s port.'),
      rtp: text().optional().describe('The boolean field that chooses RTP over plain UDP.'),
    })
      .optional()
      .describe('Serves the entries as an M3U playlist.'),
  });
}

/** A route's `ledger` settings, after validation. */
export interface LedgerSettings<Label> {
  path: string;
  key: string[];
  labels: Label[];
  distinct: string[][];
  playlist?: { host: string; port: string; rtp?: string | undefined } | undefined;
}
