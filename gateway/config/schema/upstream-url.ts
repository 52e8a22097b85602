import { isIP } from 'node:net';
import { z } from 'zod';
import { socketPathOf } from '../../support/hosts.js';
import { text } from '../../support/schema-parts.js';

// No error message in this file quotes a URL, because it may contain a password.

// The operating system truncates a longer path, and would then connect to the wrong socket.
const MAX_SOCKET_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

const EXAMPLES =
  'https://tvcaster:8111/RPC2, unix:///run/server.sock, scgi://127.0.0.1:5000 or scgi:///run/server.sock';

/** The schema of an upstream's `url`. It expands short forms, such as a bare host name, to a full URL. */
export const upstreamUrl = text().transform((written, context) => {
  const url = completeUrl(written.trim());
  if (url instanceof URL) return url.href;
  context.addIssue(url);
  return z.NEVER;
});

/** The schema of an upstream's `proxy`: the URL of an HTTP proxy, in which the scheme may be omitted. */
export const proxyUrl = text().transform((written, context) => {
  const url = URL.parse(written.includes('://') ? written.trim() : `http://${written.trim()}`);
  if (url?.protocol === 'http:' && url.pathname === '/' && !url.search && !url.hash) return url.href;
  context.addIssue(
    'Must be an HTTP proxy, as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT. Percent-encode any / ? # or \\ in its login.',
  );
  return z.NEVER;
});

/** Returns the full URL, or an error message if the text is invalid. */
function completeUrl(written: string): URL | string {
  if (/^(?:\.{0,2}|~)\//.test(written)) {
    return 'Is a path, not a URL. For a socket, write unix:///run/server.sock if it speaks HTTP, or scgi:///run/server.sock if it speaks SCGI.';
  }
  if (/^(?:unix|scgi):\//i.test(written)) return checkSocketOrScgi(written);
  return completeHttpUrl(written) ?? `Must be a host name, or a URL such as ${EXAMPLES}.`;
}

/**
 * Fills in the omitted parts of an HTTP URL. A bare host gets an NMM appliance's scheme and port, and a URL without a
 * path gets /RPC2, as XML-RPC clients assume.
 */
function completeHttpUrl(written: string): URL | null {
  const hasScheme = written.includes('://');
  const url = URL.parse(hasScheme ? written : `https://${isIP(written) === 6 ? `[${written}]` : written}`);
  if (!url || !/^https?:$/.test(url.protocol) || url.hash) return null;
  if (!hasScheme && (isIP(written) === 6 || !/^[^/]*:\d+(?:\/|$)/.test(written))) url.port = '8111';
  if (!written.replace('://', '').includes('/')) url.pathname = '/RPC2';
  return url;
}

function checkSocketOrScgi(written: string): URL | string {
  const url = URL.parse(written.replace(/^(\w+):\/(?!\/)/, '$1:///'));
  if (!url || url.hash) return `Must be a URL such as ${EXAMPLES}.`;
  if (url.protocol === 'scgi:' && url.port) return url;
  const path = socketPathOf(url);
  if (path === undefined || path.endsWith('/') || path === '') {
    return url.protocol === 'unix:'
      ? 'Needs three slashes and the full path of a socket, as in unix:///run/server.sock.'
      : 'Needs a port, as in scgi://127.0.0.1:5000, or three slashes and the full path of a socket, as in scgi:///run/server.sock.';
  }
  if (path.includes('\0')) return 'The path of a socket cannot hold %00.';
  return Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES
    ? `The path of a socket can be ${MAX_SOCKET_PATH_BYTES} bytes at most. Move it, or link to it from a shorter path.`
    : url;
}
