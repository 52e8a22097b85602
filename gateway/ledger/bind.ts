import { hash } from 'node:crypto';
import { isSecret } from '../json/value-schema.js';
import { valueToJson } from '../json/value-to-json.js';
import { bindCall, type BoundCall, type Input, readObjectBody } from '../operations/bind.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { convertField } from '../operations/parameter.js';
import { sentFields } from '../operations/result.js';
import { type FieldError, Problem, validationProblem } from '../problems/problem.js';
import { type Json, type JsonObject, ownMember } from '../support/json.js';
import { keyOf, STORED_FORM } from './fields.js';
import type { EntryValues } from './record.js';

/** A validated write: the call to send, and the values to store. A label that is null is to be removed. */
export interface BoundEntry extends EntryValues {
  key: string;
  call: BoundCall;
}

const EMPTY_MAP = new Map<string, never>();

/** Wraps an object as the input of a request that has this JSON body, and no path or query parameters. */
export function inputOf(value: JsonObject): Input {
  return { pathValues: EMPTY_MAP, query: EMPTY_MAP, body: { value, losses: [] } };
}

/**
 * Validates a request's fields and ledger labels, and returns the call to send with the values to store. Throws a
 * Problem that lists every invalid field and label.
 */
export function bindValues(spec: LedgerSpec, input: Input, maxNesting: number): BoundEntry {
  const errors: FieldError[] = [];
  const conversion = { errors, nestingLeft: maxNesting };
  const body = readObjectBody(input);
  const givenAs = (name: string): Json | undefined =>
    Object.hasOwn(body, name) ? body[name] : input.query.get(name)?.join();
  const labels: JsonObject = {};
  for (const [name, label] of spec.labels) {
    const given = givenAs(name);
    if (given !== undefined)
      labels[name] = isOmitted(given)
        ? null
        : valueToJson(convertField(given, label, conversion), STORED_FORM);
  }

  let call: BoundCall;
  try {
    call = bindCall(spec.operation, withoutMembers(input, Object.keys(labels)), maxNesting);
  } catch (error) {
    const fieldErrors = error instanceof Problem && error.extras.errors;
    throw fieldErrors ? validationProblem([...fieldErrors, ...errors]) : error;
  }
  if (errors.length > 0) throw validationProblem(errors);
  const fields = sentFields(spec.operation, call, STORED_FORM);
  const leftOut = spec.computedDefaults.filter((name) => isOmitted(givenAs(name)));
  return { key: keyWithHidden(spec, fields, givenAs), call, fields, labels, leftOut };
}

/**
 * Returns the entry key. The value of a hidden field is never stored, but entries that differ only in it need different
 * keys, so the key contains its digest instead.
 */
function keyWithHidden(
  spec: LedgerSpec,
  fields: JsonObject,
  givenAs: (name: string) => Json | undefined,
): string {
  let keyed = fields;
  for (const field of spec.key) {
    const given = field.isEchoed ? undefined : givenAs(field.name);
    const value = isOmitted(given)
      ? field.fallback
      : convertField(given!, field, { errors: [], nestingLeft: 0 });
    if (value !== field.fallback)
      keyed = { ...keyed, [field.name]: hash('sha256', JSON.stringify(valueToJson(value!, STORED_FORM))) };
  }
  return keyOf(spec, keyed);
}

function isOmitted(json: Json | undefined): boolean {
  return json === undefined || json === null || json === '';
}

function withoutMembers(input: Input, names: string[]): Input {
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
 * Builds an entry key from the texts of its fields, such as "239.1.1.1" and "1234". The key is returned even if there
 * are validation `errors`, because a stored entry may violate a rule that was added after it was stored.
 */
export function readKey(spec: LedgerSpec, texts: string[]): { key: string; errors: FieldError[] } {
  const conversion = { errors: [], nestingLeft: 0 };
  const fields: JsonObject = {};
  const given: JsonObject = {};
  spec.key.forEach((field, at) => {
    // Brackets are how a playlist writes an IPv6 address.
    const text = texts[at]!.replace(/^\[([\da-f:.]+)\]$/i, '$1');
    given[field.name] = text;
    const value = convertField(text, field, conversion);
    const isSecretDefault =
      value === field.fallback && (!field.isEchoed || isSecret(field.schema, 'default'));
    if (!isSecretDefault) fields[field.name] = valueToJson(value, STORED_FORM);
  });
  return { key: keyWithHidden(spec, fields, (name) => ownMember(given, name)), errors: conversion.errors };
}
