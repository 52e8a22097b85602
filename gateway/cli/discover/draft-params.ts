import type { HelpParam } from '../../discovery/help.js';
import type { Signature, SignatureType } from '../../discovery/signatures.js';
import type { ParamSettings } from '../../operations/schema/route.js';

/**
 * Whether the help text names each parameter exactly once. If it names more or fewer parameters than the longest
 * signature has, its names cannot be matched to positions.
 */
export function namesEveryParam(named: HelpParam[], signatures: Signature[]): boolean {
  const count = new Set(named.map(({ name }) => name)).size;
  return count === named.length && (signatures.length === 0 || count === longest(signatures));
}

/**
 * Drafts one parameter list that covers all of a method's overloads. Each position accepts every type that an overload
 * has there, and is optional if some overload is too short to reach it.
 */
export function draftParams(named: HelpParam[], signatures: Signature[]): ParamSettings[] {
  const params = Array.from({ length: Math.max(named.length, longest(signatures)) }, (_, index) => {
    const documented = named[index];
    const types = signatures.flatMap((signature) => signature.params[index] ?? []);
    return {
      name: documented?.name ?? `arg${index + 1}`,
      type: toTypeSetting(types.length > 0 ? types : [documented!.type]),
      optional: documented?.isOptional || types.length < signatures.length,
      description: documented?.description || undefined,
    };
  });
  // XML-RPC parameters are positional, so only trailing ones can be omitted.
  const lastRequired = params.findLastIndex(({ optional }) => !optional);
  return params.map((param, index) => ({ ...param, optional: index > lastRequired || undefined }));
}

/**
 * Copies the default from a `known` parameter that has the same name and type, unless `param` is optional.
 * Introspection does not reveal defaults, but a shipped profile for the server has them.
 */
export function withKnownDefault(param: ParamSettings, known: ParamSettings[]): ParamSettings {
  const match = known.find(
    (each) => each.name === param.name && each.type === param.type && 'default' in each,
  );
  if (!match || param.optional) return param;
  const { description, ...rest } = param;
  return { ...rest, default: match.default, description };
}

/**
 * Converts a list of types to the value of a `type` setting: one type, a list of distinct types, or undefined if any
 * type is allowed.
 */
export function toTypeSetting(types: SignatureType[]): SignatureType | SignatureType[] | undefined {
  const distinct = [...new Set(types)];
  if (distinct.includes('any')) return undefined;
  return distinct.length > 1 ? distinct : distinct[0];
}

function longest(signatures: Signature[]): number {
  return Math.max(0, ...signatures.map(({ params }) => params.length));
}
