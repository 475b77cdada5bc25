import * as v from 'valibot';
import { MAX_SITE_ADDRESSES } from '../../content/site-addresses.ts';
import { amount, count } from '../../core/terminal/wire.ts';

export const WIRE_FORMAT = 2;

/**
 * Messages on one link, where each kibibyte counts as one more. A terminal sends far less than it
 * takes, whatever it is asked to pass on, so only the sender itself can be at fault for a flood.
 */
export const MESSAGE_RATES = {
  sent: { burst: 10_000, perSecond: 2000 },
  taken: { burst: 30_000, perSecond: 8000 },
};
export const costOf = (segment: Uint8Array): number => 1 + segment.length / 1024;

const payloadId = v.pipe(count, v.maxValue(2 ** 32 - 1));
/** Announces bytes that follow in chunk segments. */
const payload = v.object({ id: payloadId, size: count });

const linkMessage = v.variant('type', [
  // First in each direction. Later formats must keep `type` and `format`.
  v.object({
    type: v.literal('hello'),
    format: v.number(),
    site: v.optional(v.string()),
    scheme: v.optional(v.string()),
    id: v.optional(v.string()),
    addresses: v.optional(v.pipe(v.array(v.string()), v.maxLength(MAX_SITE_ADDRESSES))),
  }),
  v.object({ type: v.literal('ping') }),
  v.object({ type: v.literal('pong') }),
  // The bytes of all chunk segments that have arrived on this link.
  v.object({ type: v.literal('receipt'), total: count }),
  // The receiver of a payload wants no more of it; its sender cannot finish it.
  v.object({ type: v.literal('cancel'), id: payloadId }),
  v.object({ type: v.literal('abort'), id: payloadId }),
  // The terminal's scheme checks the packet's shape. A copy's bytes are the payload.
  v.object({
    type: v.literal('packet'),
    packet: v.unknown(),
    payload: v.optional(payload),
    // With a copy that no catalogue lists.
    sealed: v.optional(v.unknown()),
  }),
  // Each is checked by the part that it is for.
  v.object({ type: v.literal('membership'), body: v.unknown() }),
  v.object({ type: v.literal('standby'), body: v.unknown() }),
  v.object({ type: v.literal('seeds'), body: v.unknown() }),
  v.object({ type: v.literal('pulse'), body: v.unknown() }),
  v.object({ type: v.literal('rehearsal'), body: v.unknown() }),
  v.object({ type: v.literal('summary'), body: v.unknown() }),
  v.object({ type: v.literal('bulletins'), body: v.unknown() }),
  v.object({ type: v.literal('blocks'), body: v.unknown(), payload: v.optional(payload) }),
  v.object({ type: v.literal('have-catalogue'), number: count }),
  // With a sketch of the asker's catalogue, the answer is a delta, or has no payload if none fits.
  v.object({ type: v.literal('want-catalogue'), sketch: v.optional(v.string()) }),
  v.object({
    type: v.literal('catalogue'),
    ageMs: amount,
    isDelta: v.optional(v.boolean()),
    payload: v.optional(payload),
  }),
]);

export type LinkMessage = v.InferOutput<typeof linkMessage>;
export type PayloadHeader = v.InferOutput<typeof payload>;

const KNOWN_TYPES: readonly string[] = linkMessage.options.map(
  (option) => option.entries.type.literal,
);

/** A message of an unknown type is skipped, so that a later release can add some. */
export function readLinkMessage(data: unknown): LinkMessage | 'unknown' | 'malformed' {
  const result = v.safeParse(linkMessage, data, { abortEarly: true });
  if (result.success) return result.output;
  const type = (data as { type?: unknown } | null)?.type;
  return typeof type === 'string' && !KNOWN_TYPES.includes(type) ? 'unknown' : 'malformed';
}

/** What only a broken or dishonest neighbour does. */
const FAULTS = [
  'bad-segment',
  'bad-packet',
  'bad-bytes',
  'bad-catalogue',
  'bad-bulletin',
  'flood',
  'useless',
] as const;

export type CloseReason = (typeof FAULTS)[number] | 'incompatible' | 'silent' | 'lost' | 'closed';

export const isFault = (reason: CloseReason): boolean => FAULTS.some((fault) => fault === reason);
