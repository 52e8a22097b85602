export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

const show = (cell) =>
  typeof cell === 'number' ? cell.toLocaleString('en', { maximumSignificantDigits: 3 }) : cell;

/** Markdown, ready for docs/reference/performance.md. */
export function printTable(head, rows) {
  const line = (cells) => `| ${cells.map(show).join(' | ')} |`;
  console.log(['', line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n'));
}

export const atLeast = (work, measured, target) => [
  work,
  measured,
  `at least ${target}`,
  verdict(measured >= target),
];
export const atMost = (work, measured, target) => [
  work,
  measured,
  `at most ${target}`,
  verdict(measured <= target),
];

const verdict = (isMet) => (isMet ? 'met' : 'MISSED');
