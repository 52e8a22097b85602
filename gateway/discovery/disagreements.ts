import { typesOf, type ValueSchema } from '../json/value-schema.js';
import type { Operation } from '../operations/operation.js';
import { formatSignature, type MethodInfo, type Signature, type SignatureType } from './signatures.js';

/** Says how each declared route differs from what the server tells of its method, where it does. */
export function findDisagreements(
  operations: Operation[],
  methods: ReadonlyMap<string, MethodInfo>,
): string[] {
  return operations.flatMap((each) => findDisagreement(each, methods.get(each.method)) ?? []);
}

function findDisagreement(operation: Operation, info: MethodInfo | undefined): string | undefined {
  const { verb, path, method, params, result } = operation;
  const route = `${verb} ${path}`;
  if (!info) return `${route} calls ${method}, which the upstream does not list.`;
  if (info.signatures.length === 0 || info.signatures.some((signature) => fits(operation, signature)))
    return undefined;
  const name = (schema: ValueSchema): SignatureType => typesOf(schema)[0] ?? 'any';
  const declared = { result: name(result.schema), params: params.map(({ schema }) => name(schema)) };
  const offered = info.signatures.map((signature) => formatSignature(method, signature));
  return `${route} declares ${formatSignature(method, declared)}, but the upstream has ${offered.join(' and ')}.`;
}

function fits({ params, result }: Operation, signature: Signature): boolean {
  return (
    params.length === signature.params.length &&
    allows(result.schema, signature.result) &&
    params.every(({ schema }, index) => allows(schema, signature.params[index]!))
  );
}

function allows(schema: ValueSchema, type: SignatureType): boolean {
  const types = typesOf(schema);
  return type === 'any' || types.length === 0 || types.includes(type);
}
