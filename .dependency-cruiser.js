// The layout of gateway/, from the top row down. docs/architecture.md says what each part does.
const ROWS = [
  ['cli/', 'index.ts'],
  ['gateway.ts', 'reloader.ts'],
  ['http/'],
  ['api/'],
  ['openapi/', 'ledger/'],
  ['bridge/', 'access/', 'store/'],
  ['config/', 'discovery/'],
  ['operations/', 'upstream/'],
  ['json/', 'reads/', 'telemetry/'],
  ['memory/'],
  ['problems/', 'simulator/'],
  ['xmlrpc/', 'support/', 'page/'],
];

const anyOf = (parts) => `^gateway/(?:${parts.join('|')})`;

const downwardsOnly = ROWS.flatMap((row, index) =>
  row.map((part) => ({
    name: 'imports-go-down',
    severity: 'error',
    from: { path: anyOf([part]) },
    to: {
      path: '^gateway/',
      // The loose files of a row count as one folder.
      pathNot: anyOf([
        part,
        ...row.filter((other) => !other.endsWith('/') && !part.endsWith('/')),
        ...ROWS.slice(index + 1).flat(),
      ]),
    },
  })),
);

export default {
  forbidden: [
    ...downwardsOnly,
    // The page runs in a browser, and meets the rest only over HTTP.
    {
      name: 'page-is-bundled',
      severity: 'error',
      from: { pathNot: anyOf(['page/']) },
      to: { path: anyOf(['page/']) },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'has-a-row', severity: 'error', from: { pathNot: anyOf(ROWS.flat()) }, to: {} },
  ],
  options: { includeOnly: '^gateway/', tsPreCompilationDeps: true },
};
