import { z } from 'zod';

/** Headers that users may not set, because they control the framing of a request or its connection. */
const RESERVED =
  /^(?:connection|content-encoding|content-length|expect|keep-alive|te|trailer|transfer-encoding|upgrade)$/i;

/** The schema of an upstream's `headers` setting: extra HTTP headers that are sent with every call. */
export const headersSchema = z.record(z.string(), z.string()).superRefine((headers, context) => {
  const seen = new Set<string>();
  for (const [name, value] of Object.entries(headers)) {
    const reportError = (message: string, path = [name]): void =>
      context.addIssue({ code: 'custom', path, message });
    // An invalid name is omitted from the error, because it may be a whole header line, including its secret.
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      reportError('A name can hold only letters, digits and signs such as - and _. Write "Name: value".', []);
    else if (RESERVED.test(name))
      reportError('Is set by the gateway itself. For "Connection: close", use keepAlive: false.');
    else if (seen.has(name.toLowerCase())) reportError('Is given twice: case does not matter in a name.');
    else if (/[^\t -~]/.test(value))
      reportError('Must be one line of ASCII. Encode other characters as the server expects.');
    seen.add(name.toLowerCase());
  }
});
