import * as v from 'valibot';

/** An open tab tells this often that it is still awake. */
export const BEAT_MS = 30_000;
export const MAX_PULSE_POSTS = 8;
/** Of a bulletin's hash. */
export const PULSE_HASH_CHARS = 8;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const text = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));

/** What a terminal tells the organiser's status page of itself. It names no document. */
export const pulse = v.object({
  // The site's own address, which a server for many sites does not know.
  root: text(256),
  // Links to other phones, and to seeds.
  links: count,
  seeds: count,
  // Why its calls make no link, if they do not.
  trouble: v.optional(v.picklist(['mobile-data', 'no-address', 'unreachable'])),
  uplink: v.boolean(),
  catalogue: count,
  // Absent if the site has no essential files.
  hasEssentials: v.optional(v.boolean()),
  // The newest bulletins that it has: a part of the hash, and when it was signed.
  posts: v.pipe(v.array(v.tuple([text(PULSE_HASH_CHARS), count])), v.maxLength(MAX_PULSE_POSTS)),
  // Since this visit began.
  peerBytes: count,
  originBytes: count,
  failed: count,
  // From a seed.
  seed: v.optional(
    v.object({ missing: count, addresses: v.pipe(v.array(text(80)), v.maxLength(3)) }),
  ),
});

export type Pulse = v.InferOutput<typeof pulse>;
