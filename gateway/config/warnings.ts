import { hostOf, isLoopback } from '../support/hosts.js';
import { suggestName } from '../support/suggest.js';
import type { AuthConfig, UpstreamConfig } from './config.js';
import { isServiceLink, VARIABLES } from './sources/environment.js';
import type { Loading } from './sources/location.js';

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

export function warnOfDroppedText({ references }: Loading): string[] {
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

/** Names the variables that do not do what whoever set them expects. It never quotes a value. */
export function* warnOfVariables({ env, askedFor }: Loading): Iterable<string> {
  for (const [name, value] of Object.entries(env)) {
    if (!value || isServiceLink(name, value)) continue;
    if (OWN_NAMES.includes(name) || askedFor.has(name) || askedFor.has(name.replace(/_FILE$/, ''))) {
      if (value.endsWith('\r'))
        yield `${name} ends in a carriage return, which is dropped. Save the file that sets it with LF line ends.`;
    } else if (/^(?:NMM|GATEWAY)_/i.test(name)) {
      const meant = findMeant(name.toUpperCase());
      // Other programs have GATEWAY_ variables too.
      if (meant || name.startsWith('NMM_'))
        yield `${name} is set, but the gateway does not read it. ${meant ? `Did you mean ${meant}?` : 'docs/reference/settings.md lists the variables.'}`;
    }
  }
}

function findMeant(name: string): string | undefined {
  // Without the prefix, which would make any two short names look alike.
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
