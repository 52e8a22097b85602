import { LEDGER_URL } from '../api/client.js';

/** The column chosen for each of a file's headings. An empty name means that the heading is ignored. */
export type HeadingChoices = Map<string, string>;

// Each ledger has its own columns, so each has its own choices.
const STORAGE_KEY = `nmm-gateway headings ${LEDGER_URL}`;
const MAX_REMEMBERED = 500;

/** Lowercases a heading and removes its separators, to compare headings in the way that the gateway does. */
export const simplifyHeading = (heading: string): string => heading.toLowerCase().replace(/[\s_-]/g, '');

/** Loads the choices of earlier imports from the browser's local storage, by simplified heading. */
export function loadChoices(): HeadingChoices {
  try {
    return new Map(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]') as [string, string][]);
  } catch {
    return new Map();
  }
}

/** Adds choices to those in the browser's local storage, dropping the oldest if there are too many. */
export function saveChoices(choices: HeadingChoices): void {
  const older = [...loadChoices()].filter(([heading]) => !choices.has(heading));
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify([...older, ...choices].slice(-MAX_REMEMBERED)));
  } catch {
    // The browser's storage may be disabled or full. The import works without it.
  }
}
