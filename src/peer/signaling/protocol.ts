import * as v from 'valibot';
import { MAX_ZONE_CHARS } from './zone.ts';

export const SIGNALING_FORMAT = 1;

/** An offer with many candidates is about 4 kB. */
export const MAX_SIGNAL_CHARS = 16_384;

export const terminalId = v.pipe(v.string(), v.regex(/^[\w-]{8,32}$/));
const signalData = v.pipe(v.string(), v.maxLength(MAX_SIGNAL_CHARS));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const token = v.pipe(v.string(), v.regex(/^[\w-]{16,64}$/));

/** Bytes that a browser's pages have been given since its last report, by where they came from. */
const byteCounts = v.partial(
  v.object({ local: count, peer: count, relay: count, origin: count, stale: count }),
);
export type ByteCounts = v.InferOutput<typeof byteCounts>;

/** What a terminal sends, as JSON text. `join` comes first. */
export const toServer = v.variant('type', [
  // `secret` lets the same terminal, and nobody else, take its id over from a half-dead socket.
  v.object({
    type: v.literal('join'),
    format: v.number(),
    site: token,
    id: terminalId,
    secret: token,
    zone: v.optional(v.pipe(v.string(), v.maxLength(MAX_ZONE_CHARS))),
    isSeed: v.optional(v.boolean()),
  }),
  v.object({ type: v.literal('find') }),
  v.object({ type: v.literal('signal'), to: terminalId, data: signalData }),
  // The server reads `pulse` by itself, so that a wrong one does not cost a terminal its place.
  v.object({ type: v.literal('counts'), bytes: byteCounts, pulse: v.optional(v.unknown()) }),
]);

/** What the server sends. `peers` answers both `join` and `find`. */
export const fromServer = v.variant('type', [
  // The likeliest to be near come first, and the last are from anywhere. `crowd` counts the room.
  v.object({ type: v.literal('peers'), ids: v.array(terminalId), crowd: v.optional(count, 0) }),
  v.object({ type: v.literal('signal'), from: terminalId, data: signalData }),
  // A signal could not be delivered: that terminal has left.
  v.object({ type: v.literal('gone'), id: terminalId }),
  // Only a hint to ask the origin: the catalogue itself is signed.
  v.object({ type: v.literal('catalogue'), number: v.number() }),
  // Likewise: the digest of the bulletins that the origin has.
  v.object({ type: v.literal('bulletins'), digest: v.string() }),
  v.object({ type: v.literal('error'), code: v.string(), message: v.string() }),
]);

export type ToServer = v.InferOutput<typeof toServer>;
export type FromServer = v.InferOutput<typeof fromServer>;
