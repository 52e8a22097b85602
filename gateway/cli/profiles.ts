import type { z } from 'zod';
import { profileSchema } from '../config/schema/profile.js';
import { shippedProfiles } from '../config/resolve/profile.js';
import { readSource } from '../config/sources/source.js';

/** The name and parsed settings of a profile that ships with the gateway. */
export type ShippedProfile = z.output<typeof profileSchema> & { name: string };

/**
 * Finds the shipped profile that best matches a server's method list: the one with the largest share of routes whose
 * method is listed. Returns undefined unless that share is more than half.
 */
export function findListedProfile(listed: string[]): ShippedProfile | undefined {
  const shareOf = ({ routes }: ShippedProfile): number =>
    routes.filter(({ call }) => listed.includes(call)).length / routes.length;
  return [...shippedProfiles()]
    .map(([name, file]) => ({ name, ...profileSchema.parse(readSource(file, new Map()).data) }))
    .filter((profile) => shareOf(profile) > 0.5)
    .sort((a, b) => shareOf(b) - shareOf(a))[0];
}
