import { z } from 'zod';
import { text } from '../../support/schema-parts.js';

/** The text is never quoted, as it may hold a password. */
export const proxyUrl = text().transform((written, context) => {
  const url = URL.parse(written.includes('://') ? written.trim() : `http://${written.trim()}`);
  if (url?.protocol === 'http:' && url.pathname === '/' && !url.search && !url.hash) return url.href;
  context.addIssue(
    'Must be an HTTP proxy, as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT. Percent-encode any / ? # or \\ in its login.',
  );
  return z.NEVER;
});
