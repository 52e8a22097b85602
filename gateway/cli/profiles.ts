import type { z } from 'zod';
import { profileSchema } from '../config/schema/profile.js';
import { shippedProfiles } from '../config/resolve/profile.js';
import { readSource } from '../config/sources/source.js';

export type ShippedProfile = z.output<typeof profileSchema> & { name: string };

/** The profile of whose methods the server lists the largest share, if that is more than half. */
export function findListedProfile(listed: string[]): ShippedProfile | undefined {
  const shareOf = ({ routes }: ShippedProfile): number =>
    routes.filter(({ call }) => listed.includes(call)).length / routes.length;
  return [...shippedProfiles()]
    .map(([name, file]) => ({ name, ...profileSchema.parse(readSource(file, new Map()).data) }))
    .filter((profile) => shareOf(profile) > 0.5)
    .sort((a, b) => shareOf(b) - shareOf(a))[0];
}
