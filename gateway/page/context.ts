import { type ComponentChild, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { EntryToStopJson, LedgerForm } from './api/types.js';
import type { EntryRow } from './model/rows.js';
import type { Words } from './model/words.js';

/** The ledger's state and the dialog control, which every component of the page can get from `usePage`. */
export interface PageState {
  form: LedgerForm;
  words: Words;
  rows: EntryRow[];
  toStop: EntryToStopJson[];
  /** Shows a dialog in place of any other. Without an argument, it closes the current dialog. */
  open: (dialog?: ComponentChild) => void;
}

/** Carries the page's shared state to its components, which read it with `usePage`. */
export const PageContext = createContext<PageState | undefined>(undefined);

/** Returns the page's shared state. It works only in components below `Ledger`, which provides that state. */
export const usePage = (): PageState => useContext(PageContext)!;
