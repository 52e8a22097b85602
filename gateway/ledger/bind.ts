import { hash } from 'node:crypto';
import { isSecret } from '../json/value-schema.js';
import { valueToJson } from '../json/value-to-json.js';
import { bindCall, type BoundCall, type Input, objectBody } from '../operations/bind.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { convertField } from '../operations/parameter.js';
import { sentFields } from '../operations/result.js';
import { type FieldError, Problem, validationProblem } from '../problems/problem.js';
import { type Json, type JsonObject, ownMember } from '../support/json.js';
import { keyOf, STORED } from './fields.js';
import type { EntryValues } from './record.js';

/** A valid request: what to send, and what to keep. Of its labels, a null is one to take off. */
export interface Bound extends EntryValues {
  key: string;
  call: BoundCall;
}

const NOTHING = new Map<string, never>();

export function inputOf(value: JsonObject): Input {
  return { pathValues: NOTHING, query: NOTHING, body: { value, losses: [] } };
}

/** Validates the route's fields and the ledger's labels together, or throws with every bad one. */
export function bindValues(spec: LedgerSpec, input: Input, maxNesting: number): Bound {
  const errors: FieldError[] = [];
  const conversion = { errors, nestingLeft: maxNesting };
  const body = objectBody(input);
  const givenAs = (name: string): Json | undefined =>
    Object.hasOwn(body, name) ? body[name] : input.query.get(name)?.join();
  const labels: JsonObject = {};
  for (const [name, label] of spec.labels) {
    const given = givenAs(name);
    if (given !== undefined)
      labels[name] = isLeftOut(given) ? null : valueToJson(convertField(given, label, conversion), STORED);
  }

  let call: BoundCall;
  try {
    call = bindCall(spec.operation, without(input, Object.keys(labels)), maxNesting);
  } catch (error) {
    const fieldErrors = error instanceof Problem && error.extras.errors;
    throw fieldErrors ? validationProblem([...fieldErrors, ...errors]) : error;
  }
  if (errors.length > 0) throw validationProblem(errors);
  const fields = sentFields(spec.operation, call, STORED);
  const leftOut = spec.workedOut.filter((name) => isLeftOut(givenAs(name)));
  return { key: keyWithHidden(spec, fields, givenAs), call, fields, labels, leftOut };
}

/** A hidden field is never kept, but entries that differ in it must stay apart. So its digest stands for it. */
function keyWithHidden(
  spec: LedgerSpec,
  fields: JsonObject,
  givenAs: (name: string) => Json | undefined,
): string {
  let keyed = fields;
  for (const field of spec.key) {
    const given = field.isEchoed ? undefined : givenAs(field.name);
    const value = isLeftOut(given)
      ? field.fallback
      : convertField(given!, field, { errors: [], nestingLeft: 0 });
    if (value !== field.fallback)
      keyed = { ...keyed, [field.name]: hash('sha256', JSON.stringify(valueToJson(value!, STORED))) };
  }
  return keyOf(spec, keyed);
}

function isLeftOut(json: Json | undefined): boolean {
  return json === undefined || json === null || json === '';
}

function without(input: Input, names: string[]): Input {
  if (names.length === 0) return input;
  const { pathValues, query, body } = input;
  const isOther = ([name]: [string, unknown]): boolean => !names.includes(name);
  return {
    pathValues,
    query: new Map([...query].filter(isOther)),
    body: body && {
      ...body,
      value: Object.fromEntries(Object.entries(body.value as JsonObject).filter(isOther)),
    },
  };
}

/**
 * The key that texts such as 239.1.1.1 and 1234 name. It comes even with `errors`, since a stored entry may break
 * a rule that is newer than itself.
 */
export function readKey(spec: LedgerSpec, texts: string[]): { key: string; errors: FieldError[] } {
  const conversion = { errors: [], nestingLeft: 0 };
  const fields: JsonObject = {};
  const given: JsonObject = {};
  spec.key.forEach((field, at) => {
    // Brackets are how a playlist writes an IPv6 address.
    const text = (given[field.name] = texts[at]!.replace(/^\[([\da-f:.]+)\]$/i, '$1'));
    const value = convertField(text, field, conversion);
    const isSecretDefault =
      value === field.fallback && (!field.isEchoed || isSecret(field.schema, 'default'));
    if (!isSecretDefault) fields[field.name] = valueToJson(value, STORED);
  });
  return { key: keyWithHidden(spec, fields, (name) => ownMember(given, name)), errors: conversion.errors };
}
