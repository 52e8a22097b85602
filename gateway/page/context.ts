import { type ComponentChild, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { EntryToStop, Form } from './api/types.js';
import type { Row } from './model/rows.js';
import type { Words } from './model/words.js';

/** What every part of the page may need. */
export interface Page {
  form: Form;
  words: Words;
  rows: Row[];
  toStop: EntryToStop[];
  /** Shows a dialog in place of any other. With nothing, it closes that. */
  open: (dialog?: ComponentChild) => void;
}

export const PageContext = createContext<Page | undefined>(undefined);

export const usePage = (): Page => useContext(PageContext)!;
