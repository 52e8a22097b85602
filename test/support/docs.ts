import { readdirSync, readFileSync } from 'node:fs';
import { projectPath } from './files.js';

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(projectPath('docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function codeBlocks(page) {
  const blocks = readFileSync(projectPath(page), 'utf8').matchAll(/^```(\w*)\n([^]*?)^```/gm);
  return [...blocks].map(([, language, code]) => ({ language, code }));
}

/** The first code block of a page that holds some text. */
export const docExample = (page, text) => codeBlocks(page).find(({ code }) => code.includes(text)).code;
