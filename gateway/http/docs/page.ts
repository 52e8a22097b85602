import type { SwaggerUiOptions } from 'swagger-ui-express';

// Each error response is shown as one line with its codes. Only 422 keeps its example, since they all look alike.
const STYLE = `
  .swagger-ui .info { margin: 24px 0 }
  .swagger-ui .scheme-container { padding: 12px 0 }
  .swagger-ui .response-col_links, .swagger-ui .try-out { display: none }
  .swagger-ui .response[data-code] :is(.response-controls, .headers-wrapper),
  .swagger-ui .response[data-code]:not([data-code^="2"], [data-code="422"]) .model-example { display: none }
  .swagger-ui table tbody .response[data-code] td { padding: 4px 0 }
  .swagger-ui .response[data-code] .renderedMarkdown p { margin: 0 }
  .swagger-ui .response[data-code] .renderedMarkdown code { font-size: 12px; padding: 1px 4px; white-space: nowrap }
  .swagger-ui .response[data-code] .model-example { margin-top: 4px }
  .swagger-ui .response[data-code] .highlight-code > .microlight { max-height: 240px }
`;

interface Loaded {
  url: string;
  text: string;
  ok: boolean;
}

interface Document {
  info: { description: string };
  servers: { url: string }[];
  tags: { name: string }[];
  paths: Record<string, Record<string, { tags: string[]; summary: string; 'x-repeats-root'?: boolean }>>;
}

/**
 * Adapts the OpenAPI document for display: it sets the server's URL, hides repeated routes and links to the ledgers'
 * pages. It runs in the browser from its source text, so it cannot refer to anything outside itself.
 */
function fitDocumentToPage(response: Loaded): Loaded {
  if (!response.ok || !response.url.endsWith('/openapi.json') || !response.text.startsWith('{"openapi"'))
    return response;
  const document = JSON.parse(response.text) as Document;
  // Only the browser knows the address behind every proxy.
  document.servers[0]!.url = response.url.slice(0, -'/openapi.json'.length);
  const paths = Object.entries(document.paths).filter(
    ([, item]) => !Object.values(item)[0]!['x-repeats-root'],
  );
  const links = paths
    .filter(([path, { get }]) => /^[^{]+\.html$/.test(path) && get?.summary.startsWith('Open the'))
    .map(([path, { get }]) => `**[${get!.summary} at ${path}](<${document.servers[0]!.url}${path}>)**`);
  document.info.description = [document.info.description, links.join(' · ')].join('\n\n');
  const shownTags = new Set(paths.flatMap(([, item]) => Object.values(item).flatMap(({ tags }) => tags)));
  const tags = document.tags.filter(({ name }) => shownTags.has(name));
  response.text = JSON.stringify({ ...document, tags, paths: Object.fromEntries(paths) });
  return response;
}

/** The Swagger UI settings for the API documentation at /docs. */
export const PAGE_OPTIONS: SwaggerUiOptions = {
  customSiteTitle: 'nmm-gateway',
  customCss: STYLE,
  swaggerUrl: '../openapi.json',
  swaggerOptions: {
    // Without this, the page would ask a public service for a badge.
    validatorUrl: null,
    layout: 'BaseLayout',
    tryItOutEnabled: true,
    filter: true,
    defaultModelsExpandDepth: 0,
    responseInterceptor: fitDocumentToPage,
  },
};
