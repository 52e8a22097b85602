import { Document, isMap, visit } from 'yaml';
import type { MethodInfo, Signature } from '../discovery/signatures.js';
import type { Operation } from '../operations/operation.js';
import { RESERVED_SEGMENTS } from '../operations/route-path.js';

const HEADER = ` A draft from \`nmm-gateway discover\`. Use it as a config file or a profile, or copy routes from it.
 Every route is a POST, because a server does not say which of its methods are safe.
 Make the ones that only read a GET, and give the parameters their real names.`;

/** One route for each signature, on paths that clash with nothing that is declared already. */
export function draftRoutes(methods: MethodInfo[], declared: Operation[]): string {
  const takenPaths = new Set(declared.map(({ path }) => path));
  const document = new Document();

  function draft({ name, help }: MethodInfo, signature: Signature | undefined): unknown {
    const base = pathFor(name);
    let path = base;
    for (let suffix = 2; takenPaths.has(path); suffix++) path = `${base}-${suffix}`;
    takenPaths.add(path);
    const node = document.createNode({
      route: `POST ${path}`,
      call: name,
      description: tidyHelp(help) || undefined,
      params: signature?.params.map((type, index) => ({ name: `arg${index + 1}`, type })) ?? [],
      result: signature?.result,
    });
    if (!signature) node.commentBefore = ' The server gives no signature: add the parameters.';
    return node;
  }

  const routes = methods
    .filter(({ name }) => !name.startsWith('system.'))
    .flatMap((method) =>
      (method.signatures.length > 0 ? method.signatures : [undefined]).map((each) => draft(method, each)),
    );
  document.contents = document.createNode({ version: 1, routes });
  document.commentBefore = HEADER;
  visit(document, (_key, node) => {
    if (isMap(node) && node.has('type')) node.flow = true;
  });
  return document.toString();
}

/** "supervisor.getProcessInfo" gives "/supervisor/get-process-info". */
function pathFor(method: string): string {
  const segments = method
    .replace(/([a-z\d])([A-Z])/g, '$1-$2')
    .toLowerCase()
    .split(/[./:]/)
    .map((segment) =>
      segment
        .split(/[^a-z\d]+/)
        .filter(Boolean)
        .join('-'),
    )
    .filter(Boolean);
  if (segments.length === 0 || RESERVED_SEGMENTS.has(segments[0]!)) segments.unshift('methods');
  return `/${segments.join('/')}`;
}

/** `${` in a config would be read as a variable. */
function tidyHelp(help: string): string {
  return help
    .split('\n')
    .map((line) => line.trim())
    .join('\n')
    .trim()
    .replace(/\$+\{/g, () => '$${');
}
