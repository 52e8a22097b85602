import { typesOf } from '../../json/value-schema.js';
import type { Complain, ParamSettings } from '../schema/route.js';

export function checkFlattened(settings: ParamSettings, complain: Complain): void {
  const { properties, required = [], additionalProperties } = settings;
  if (!properties || typesOf(settings).some((type) => type !== 'struct'))
    complain(['flatten'], 'Is for a struct with "properties".');
  for (const key of ['const', 'from', 'default', 'defaultFrom'] as const) {
    if (settings[key] !== undefined) complain([key], 'Cannot go with "flatten". Give it to a member.');
  }
  if (additionalProperties)
    complain(['additionalProperties'], 'A flattened struct has only its "properties".');
  required.forEach((name, index) => {
    if (!Object.hasOwn(properties ?? {}, name))
      complain(['required', index], 'Is not one of the "properties".');
  });
}
