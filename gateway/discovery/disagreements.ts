import { mayBeAbsent, wireTypesOf } from '../operations/layout.js';
import type { Operation } from '../operations/operation.js';
import { didYouMean } from '../support/suggest.js';
import type { RpcType } from '../xmlrpc/values.js';
import { formatSignature, type MethodInfo, type Signature, type SignatureType } from './signatures.js';

/** Returns a message for each declared route whose method the server does not list, or lists with other types. */
export function findDisagreements(
  operations: Operation[],
  methods: ReadonlyMap<string, MethodInfo>,
): string[] {
  return operations.flatMap((each) => findDisagreement(each, methods) ?? []);
}

function findDisagreement(
  operation: Operation,
  methods: ReadonlyMap<string, MethodInfo>,
): string | undefined {
  const { verb, path, method, layout, result } = operation;
  const route = `${verb} ${path}`;
  const info = methods.get(method);
  if (!info)
    return `${route} calls ${method}, which the upstream does not list.${didYouMean(method, methods.keys())}`;
  if (info.signatures.length === 0 || info.signatures.some((signature) => fits(operation, signature)))
    return undefined;
  const declared: Signature = {
    result: result.pick ? 'any' : (result.wireTypes[0] ?? 'any'),
    params: layout.map((part) => wireTypesOf(part)[0] ?? 'any'),
  };
  const offered = info.signatures.map((signature) => formatSignature(method, signature));
  return `${route} declares ${formatSignature(method, declared)}, but the upstream has ${offered.join(' and ')}.`;
}

function fits({ layout, result }: Operation, signature: Signature): boolean {
  // Servers pick the narrowest type that holds a number, so a route that declares i8 or double also accepts an int.
  const isWidened =
    signature.result === 'int' && result.wireTypes.some((type) => type === 'i8' || type === 'double');
  return (
    signature.params.length <= layout.length &&
    (isWidened || allows(result.wireTypes, signature.result)) &&
    layout.every((part, index) => {
      const type = signature.params[index];
      return type ? allows(wireTypesOf(part), type) : mayBeAbsent(part);
    })
  );
}

function allows(types: RpcType[], type: SignatureType): boolean {
  return type === 'any' || types.length === 0 || types.includes(type);
}
