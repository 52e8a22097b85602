import { jsonResponse, listOf, objectSchema, pathParameter, schemaRef } from '../../openapi/parts.js';
import { CATALOGUE, isProblemCode, type ProblemCode } from '../../problems/catalogue.js';
import { Problem } from '../../problems/problem.js';
import { escapeText } from '../../xmlrpc/text.js';
import { type ApiResponse, type ApiRequest, type Endpoint, respondWithJson } from '../endpoint.js';

const KIND = schemaRef('ProblemKind');

/** The public endpoints that list and explain the gateway's problem codes. */
export const PROBLEM_ENDPOINTS: Endpoint[] = [
  {
    verb: 'GET',
    path: '/problems',
    scopes: [],
    describe: () => ({
      operationId: 'listProblems',
      tag: 'gateway',
      summary: 'List the problem codes',
      responses: { 200: jsonResponse('Every code.', objectSchema({ problems: listOf(KIND) })) },
    }),
    handle: () =>
      respondWithJson({ problems: Object.entries(CATALOGUE).map(([code, kind]) => ({ code, ...kind })) }),
  },
  {
    verb: 'GET',
    path: '/problems/{code}',
    scopes: [],
    describe: () => ({
      operationId: 'explainProblem',
      tag: 'gateway',
      summary: 'Explain a problem code',
      parameters: [pathParameter('code', 'The `code` of a problem.', schemaRef('ProblemCode'), 'conflict')],
      responses: { 200: jsonResponse('What it means and what to do. A browser gets a page.', KIND) },
      problems: ['route-not-found'],
    }),
    handle: showProblem,
  },
];

/** Explains one code: as HTML for a browser that follows a problem's `type` link, and otherwise as JSON. */
function showProblem({ pathValues, accept }: ApiRequest): ApiResponse {
  const code = pathValues.get('code')!;
  if (!isProblemCode(code))
    throw new Problem('route-not-found', 'There is no such code. GET /problems lists them.');
  const response = accept.includes('text/html')
    ? renderPage(code)
    : respondWithJson({ code, ...CATALOGUE[code] });
  return { ...response, headers: { Vary: 'Accept' } };
}

function renderPage(code: ProblemCode): ApiResponse {
  const { status, title, meaning, cure } = CATALOGUE[code];
  const html = (text: string): string => escapeText(text).replace(/`([^`]+)`/g, '<code>$1</code>');
  const body = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${html(title)}</title>
<h1>${html(title)}</h1>
<p>Code <code>${code}</code>, HTTP status ${status}</p>
<h2>What it means</h2>
<p>${html(meaning)}</p>
<h2>What to do</h2>
<p>${html(cure)}</p>
<p><a href="../docs/">API documentation</a></p>
</html>
`;
  return { status: 200, type: 'text/html; charset=utf-8', body };
}
