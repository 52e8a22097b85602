import { type HelpTag, splitHelp } from './help-tags.js';
import { parseType, type SignatureType } from './signatures.js';

/** A parameter as a method's help text describes it. */
export interface HelpParam {
  name: string;
  type: SignatureType;
  description: string;
  isOptional: boolean;
}

/** The parsed form of a method's help text. */
export interface Help {
  /** The text without the parts about parameters and the result. */
  prose: string;
  /** Undefined if the help does not mention parameters. */
  params: HelpParam[] | undefined;
  returns: string;
}

const PARAM_TAGS = new Set(['param', 'parameter', 'arg', 'argument']);
const SAYS_OPTIONAL = /^optional\b|[(,[] ?optional\b|\bdefaults? (?:to|is)\b|\bdefault ?[:=]/i;

// The conventions for documenting a parameter, which are tried in order on the text of a tag.
const PARAM_FORMS = [
  /^\{(?<type>[^}]*)\} (?:\[(?<optional>\w+)[^\]]*\]|(?<name>\w+))(?<rest>.*)/, // {int} [count=1] How many
  /^(?:(?<type>\S+) )?\$(?<name>\w+)(?<rest>.*)/, // int $count How many
  /^(?<name>\w+) ?\((?<type>[^)]*)\) ?:(?<rest>.*)/, // count (int, optional): How many
  /^(?:(?<type>[^\s:]+) )?(?<name>\w+):(?<rest> .*|$)/, // int count: How many
  /^(?<type>\S+) (?<name>\w+)(?<rest>.*)/, // int count How many
];

/**
 * Parses the text from `system.methodHelp` into prose, parameters and a description of the result. It understands a
 * leading prototype, tags such as "@param", and sections such as "Args:".
 */
export function parseHelp(method: string, help: string): Help {
  const { lines, tags } = splitHelp(help);
  const tagged = tags.filter(({ tag }) => PARAM_TAGS.has(tag)).flatMap((each) => readParam(each, tags) ?? []);
  const prototype = readPrototype(method, lines[0] ?? '');
  const params = prototype?.map((param) => merge(param, tagged)) ?? (tagged.length > 0 ? tagged : undefined);
  return {
    prose: (prototype ? lines.slice(1) : lines).join('\n').trim(),
    params: params?.filter(({ name }) => name !== 'self'),
    returns: readReturns(tags),
  };
}

function readParam({ text }: HelpTag, tags: HelpTag[]): HelpParam | undefined {
  const forms = PARAM_FORMS.map((form) => form.exec(text)?.groups);
  // In the last two forms only a known type tells "int count" from "count How many".
  const found =
    forms.find((form, index) => form && (index < 3 || !form.type || isTypeWord(form.type))) ??
    /^(?<name>\w+)(?<rest>.*)/.exec(text)?.groups;
  if (!found) return undefined;
  const name = found.optional ?? found.name!;
  const stated = tags.find((each) => each.tag === 'type' && each.text.startsWith(`${name}:`));
  const type = found.type ?? stated?.text.slice(name.length + 1).trim() ?? '';
  const description = found.rest!.replace(/^[\s:-]+/, '');
  const isOptional =
    found.optional !== undefined || /optional|=$/i.test(type) || SAYS_OPTIONAL.test(description);
  return { name, type: readType(type), description, isOptional };
}

/**
 * Reads the parameters from a first line such as "int add(int a, int b=1)" or "add(a[, b])". Returns undefined if the
 * line is not a prototype, as with the example call "add(2, 3)".
 */
function readPrototype(method: string, line: string): HelpParam[] | undefined {
  const [, name, list] = /^(?:\S+ )?([\w.]+)\(([^()]*)\)(?: ?[-=]>.*)?$/.exec(line) ?? [];
  if (list === undefined || !`.${method}`.endsWith(`.${name}`)) return undefined;
  const pieces = list.replace(/"[^"]*"|'[^']*'|\[\]|\{\}/g, '').split(',');
  const params: HelpParam[] = [];
  let before = '';
  for (const piece of pieces.filter((each) => !/^\s*(?:void|[*/])?\s*$/.test(each))) {
    const found = /^(?<open>[\s[\]]*)(?:(?<type>[\w.]+) )?(?<name>[a-z_]\w*)(?<rest>\s*[:=[\]].*|\s*)$/i.exec(
      piece,
    );
    if (!found?.groups) return undefined;
    const { open = '', type, name = '', rest = '' } = found.groups;
    // A type without a name means that the line is only a signature, which has no parameter names to offer.
    if (!type && !rest.trim() && isTypeWord(name)) return undefined;
    const isInBrackets = (before + open).split('[').length > (before + open).split(']').length;
    const annotation = /^:\s*([^=\s]+)/.exec(rest)?.[1];
    const isOptional = isInBrackets || rest.includes('=');
    params.push({ name, type: readType(type ?? annotation ?? ''), description: '', isOptional });
    before += piece;
  }
  return params;
}

function merge(param: HelpParam, tagged: HelpParam[]): HelpParam {
  const documented = tagged.find(({ name }) => name === param.name) ?? param;
  const type = param.type === 'any' ? documented.type : param.type;
  return { ...documented, type, isOptional: param.isOptional || documented.isOptional };
}

function readReturns(tags: HelpTag[]): string {
  const text = tags.find(({ tag }) => tag === 'return' || tag === 'returns')?.text ?? '';
  const [first = '', ...rest] = text.split(' ');
  return isTypeWord(first.replace(/[{}:]/g, '')) ? rest.join(' ').replace(/^result\b ?/, '') : text;
}

/** Converts a type in help text to an XML-RPC type. A union, such as "int|string", becomes `any`. */
function readType(text: string): SignatureType {
  const [, word, brackets] = /^([\w.]+)(\[.*\])?(?:=|,? optional)?$/i.exec(text) ?? [];
  if (brackets === '[]') return 'array';
  return word ? parseType(word) : 'any';
}

function isTypeWord(word: string): boolean {
  return readType(word) !== 'any' || /^(?:any|mixed|\w+\|[\w|]+)$/.test(word);
}
