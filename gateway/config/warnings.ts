import { hostOf, isLoopback } from '../support/hosts.js';
import { suggestName } from '../support/suggest.js';
import type { AuthConfig, UpstreamConfig } from './config.js';
import { isServiceLink, VARIABLES } from './sources/environment.js';
import type { LoadState } from './sources/location.js';

/** Yields warnings about settings that are valid but risky, such as a short API key, and the routes' own warnings. */
export function* warnOfRisks(auth: AuthConfig | undefined, upstreams: UpstreamConfig[]): Iterable<string> {
  for (const { name, key } of auth?.apiKeys ?? []) {
    if (/^(?:\$[{(]?[A-Z_][A-Z\d_]*\)?|%\w+%)$/.test(key))
      yield `The API key "${name}" looks like the name of a variable, and is taken as it stands. In a config file, write \${NAME}.`;
    else if (key.length < 16)
      yield `The API key "${name}" is short enough to guess. Use 16 characters or more.`;
  }
  const keySource = URL.parse(auth?.jwt?.jwksUri ?? auth?.jwt?.issuer ?? '');
  if (keySource?.protocol === 'http:' && !isLoopback(hostOf(keySource)))
    yield 'The keys for tokens come over plain http, where they could be swapped. Use https.';
  for (const { name, tls, operations } of upstreams) {
    yield* operations.flatMap(({ warnings }) => warnings);
    if (tls.insecure) yield `Upstream "${name}" accepts any certificate. Prefer tls.fingerprint.`;
  }
}

/** Returns a warning for each description that was dropped because it would show callers the value of a variable. */
export function warnOfDroppedText({ references }: LoadState): string[] {
  return references
    .filter(({ secrecy }) => secrecy === 'dropped')
    .map(
      ({ place }) => `${place}: Is left out, as callers would see a variable's value. Write the text itself.`,
    );
}

const OWN_NAMES = [
  ...Object.entries(VARIABLES).flatMap(([name, { isSecret }]) => (isSecret ? [name, `${name}_FILE`] : name)),
  'GATEWAY_CONFIG',
];

/** Yields warnings about environment variables that are misspelt or end in a carriage return. No value is quoted. */
export function* warnOfVariables({ env, referencedVariables }: LoadState): Iterable<string> {
  for (const [name, value] of Object.entries(env)) {
    if (!value || isServiceLink(name, value)) continue;
    if (
      OWN_NAMES.includes(name) ||
      referencedVariables.has(name) ||
      referencedVariables.has(name.replace(/_FILE$/, ''))
    ) {
      if (value.endsWith('\r'))
        yield `${name} ends in a carriage return, which is dropped. Save the file that sets it with LF line ends.`;
    } else if (/^(?:NMM|GATEWAY)_/i.test(name)) {
      const intended = findIntendedName(name.toUpperCase());
      // Other programs have GATEWAY_ variables too.
      if (intended || name.startsWith('NMM_'))
        yield `${name} is set, but the gateway does not read it. ${intended ? `Did you mean ${intended}?` : 'docs/reference/settings.md lists the variables.'}`;
    }
  }
}

function findIntendedName(name: string): string | undefined {
  // Names are compared without the prefix, which would make any two short names look alike.
  const stem = (full: string): string => full.replace(/^(?:NMM|GATEWAY)_/, '');
  const candidates = OWN_NAMES.filter((own) => name.startsWith('NMM_') || own.startsWith('GATEWAY_'));
  const typed = stem(name);
  if (name === 'NMM_HOST' || name === 'NMM_PORT') return 'NMM_URL';
  const suggestion = suggestName(typed, candidates.map(stem));
  return (
    candidates.find((own) => stem(own) === suggestion) ??
    candidates.find((own) => typed.startsWith(stem(own)) || stem(own).endsWith(`_${typed}`))
  );
}
