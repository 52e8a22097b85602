export type Json = string | number | boolean | null | Json[] | JsonObject;

export interface JsonObject {
  [name: string]: Json;
}

/** Whether a value is an object other than null or an array. Its members are not checked. */
export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads an object's own property, so that a name such as `constructor` or `__proto__` never finds an inherited one. */
export function ownMember<T>(object: Record<string, T> | undefined, name: string): T | undefined {
  return object && Object.hasOwn(object, name) ? object[name] : undefined;
}

/** Sets an object's own property. Unlike an assignment, it treats `__proto__` as an ordinary name. */
export function setMember(object: JsonObject, name: string, value: Json): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Appends a member name or an index to an RFC 6901 JSON Pointer, and escapes it. */
export function pointerTo(parent: string, step: string | number): string {
  return `${parent}/${typeof step === 'number' ? step : step.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

/** Returns a copy of an object with `change` applied to each value. */
export function mapValues<From, To>(
  object: Record<string, From>,
  change: (member: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([name, member]) => [name, change(member, name)]));
}
