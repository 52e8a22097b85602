import type { HelpParam } from '../../discovery/help.js';
import type { Signature, SignatureType } from '../../discovery/signatures.js';
import type { ParamSettings } from '../../operations/schema/route.js';

/** Help that names another number of parameters than the longest signature cannot be lined up with it. */
export function namesEveryParam(named: HelpParam[], signatures: Signature[]): boolean {
  const count = new Set(named.map(({ name }) => name)).size;
  return count === named.length && (signatures.length === 0 || count === longest(signatures));
}

/** One list for all the overloads: a position takes each of their types, and is optional if one ends before it. */
export function draftParams(named: HelpParam[], signatures: Signature[]): ParamSettings[] {
  const params = Array.from({ length: Math.max(named.length, longest(signatures)) }, (_, index) => {
    const told = named[index];
    const types = signatures.flatMap((signature) => signature.params[index] ?? []);
    return {
      name: told?.name ?? `arg${index + 1}`,
      type: oneOrMany(types.length > 0 ? types : [told!.type]),
      optional: told?.isOptional || types.length < signatures.length,
      description: told?.description || undefined,
    };
  });
  // Parameters go by position, so only the last ones can be left out.
  const lastRequired = params.findLastIndex(({ optional }) => !optional);
  return params.map((param, index) => ({ ...param, optional: index > lastRequired || undefined }));
}

/** A server does not tell its defaults, but a profile for it does: they carry over to the same name and type. */
export function withKnownDefault(param: ParamSettings, known: ParamSettings[]): ParamSettings {
  const twin = known.find(
    (each) => each.name === param.name && each.type === param.type && 'default' in each,
  );
  if (!twin || param.optional) return param;
  const { description, ...rest } = param;
  return { ...rest, default: twin.default, description };
}

export function oneOrMany(types: SignatureType[]): SignatureType | SignatureType[] | undefined {
  const distinct = [...new Set(types)];
  if (distinct.includes('any')) return undefined;
  return distinct.length > 1 ? distinct : distinct[0];
}

function longest(signatures: Signature[]): number {
  return Math.max(0, ...signatures.map(({ params }) => params.length));
}
