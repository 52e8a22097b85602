import { jsonToValue, naturalType, taggedType } from '../json/json-to-value.js';
import type { FieldError } from '../problems/problem.js';
import { type Json, pointerTo } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import type { Signature, SignatureType } from './signatures.js';

/** Parameters converted to XML-RPC values, with an error for each value that did not fit its type. */
export interface TypedParams {
  values: RpcValue[];
  errors: FieldError[];
}

/**
 * Converts JSON parameters to XML-RPC values, using the overload that they fit with the least conversion. A wrong
 * number of parameters is left for the server to reject, because signatures do not show which ones are optional.
 */
export function typeParams(
  params: Json[],
  signatures: Signature[],
  pointer: string,
  maxNesting: number,
): TypedParams {
  const sameCount = signatures.filter((signature) => signature.params.length === params.length);
  const candidates = (sameCount.length > 0 ? sameCount : signatures).map((signature) => signature.params);
  const cost = (types: SignatureType[]): number =>
    types.reduce((sum, type, index) => sum + costOf(params[index], type), 0);
  candidates.sort((a, b) => cost(a) - cost(b));

  let closest: TypedParams | undefined;
  for (const types of candidates.length > 0 ? candidates : [[]]) {
    const conversion = { errors: [], nestingLeft: maxNesting };
    const values = params.map((json, index) => {
      // An explicit type tag, such as `$double`, overrides the signature, which may be wrong.
      const type = taggedType(json) ? undefined : types[index];
      return jsonToValue(json, { type }, pointerTo(pointer, index), conversion);
    });
    if (conversion.errors.length === 0) return { values, errors: [] };
    closest ??= { values, errors: conversion.errors };
  }
  if (signatures.length > 1) {
    const overloads = new Set(signatures.map((signature) => `(${signature.params.join(', ')})`));
    closest!.errors[0]!.detail += ` The method takes ${[...overloads].join(' or ')}.`;
  }
  return closest!;
}

/** Scores how much conversion a value needs to become the given type. Lower is better, and 0 is an exact match. */
function costOf(json: Json | undefined, type: SignatureType): number {
  if (json === undefined) return 0;
  const natural = naturalType(json);
  if (natural === type) return 0;
  if (type === 'any') return 1;
  if (taggedType(json)) return 100;
  if (natural === 'int' && type === 'i8') return 2;
  return typeof json === 'number' && type === 'double' ? 3 : 10;
}
