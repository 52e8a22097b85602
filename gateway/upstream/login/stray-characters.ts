import { textsIn } from '../secrets.js';
import { type ConnectionSettings, nameSetting } from '../settings.js';

const FINDINGS: [RegExp, string][] = [
  [/[\r\n]$/, 'ends in a line break'],
  [/[\p{Cc}\p{Cf}]/u, 'holds a control character or an invisible one'],
  [/^\s|\s$/, 'begins or ends with a space'],
];

/**
 * Returns a warning that names the credentials which were probably pasted with extra characters, or undefined if there
 * are none. It is meant for after a refused login, and never quotes a value.
 */
export function describeStrayCharacters(settings: ConnectionSettings): string | undefined {
  const values: [string, string[]][] = [
    ['user', [settings.user ?? '']],
    ['password', [settings.password ?? '']],
    ['login.params', textsIn(settings.login?.params ?? []).filter((text) => !isCredential(text, settings))],
  ];
  const findings = values.flatMap(([key, texts]) => {
    const [, finding] = FINDINGS.find(([pattern]) => texts.some((text) => pattern.test(text))) ?? [];
    return finding ? `its ${nameSetting(settings, key)} ${finding}` : [];
  });
  if (findings.length === 0) return undefined;
  return (
    `Upstream "${settings.name}" refused the login, and ${findings.join(', and ')}. ` +
    'Remove any stray character. A secret that was made with `echo` needs `echo -n`.'
  );
}

const isCredential = (text: string, { user, password }: ConnectionSettings): boolean =>
  text === user || text === password;
