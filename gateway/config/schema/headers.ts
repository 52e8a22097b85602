import { z } from 'zod';

/** They frame a request or steer its connection. */
const RESERVED =
  /^(?:connection|content-encoding|content-length|expect|keep-alive|te|trailer|transfer-encoding|upgrade)$/i;

export const headersSchema = z.record(z.string(), z.string()).superRefine((headers, context) => {
  const seen = new Set<string>();
  for (const [name, value] of Object.entries(headers)) {
    const complain = (message: string, path = [name]): void =>
      context.addIssue({ code: 'custom', path, message });
    // Such a name is not shown: it may be a whole header, with its secret.
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      complain('A name can hold only letters, digits and signs such as - and _. Write "Name: value".', []);
    else if (RESERVED.test(name))
      complain('Is the gateway’s to set. For "Connection: close", use keepAlive: false.');
    else if (seen.has(name.toLowerCase())) complain('Is given twice: case does not matter in a name.');
    else if (/[^\t -~]/.test(value))
      complain('Must be one line of ASCII. Encode other characters as the server expects.');
    seen.add(name.toLowerCase());
  }
});
