import { BASE } from '../api/client.js';

/** The column chosen for each of a file's headings. An empty name means that the heading is ignored. */
export type Choices = Map<string, string>;

// Each ledger has its own columns, so each has its own choices.
const STORAGE_KEY = `nmm-gateway headings ${BASE}`;
const MAX_REMEMBERED = 500;

/** The gateway compares headings without case or separators, and so does the page. */
export const simplifyHeading = (heading: string): string => heading.toLowerCase().replace(/[\s_-]/g, '');

/** The choices of earlier imports in this browser, by simplified heading. */
export function recallChoices(): Choices {
  try {
    return new Map(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]') as [string, string][]);
  } catch {
    return new Map();
  }
}

export function rememberChoices(choices: Choices): void {
  const older = [...recallChoices()].filter(([heading]) => !choices.has(heading));
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify([...older, ...choices].slice(-MAX_REMEMBERED)));
  } catch {
    // The browser's storage may be disabled or full. The import works without it.
  }
}
