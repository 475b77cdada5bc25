import * as v from 'valibot';
import { WANTS, type CoreMessage, type Packet } from './packet.ts';
import type { Scheme } from './scheme.ts';

export const MAX_HOPS = 64;
export const MAX_KEY_CHARS = 4096;

/** The fields that messages are made of. Each is bounded, since a stranger fills it in. */
export const id = v.pipe(v.string(), v.maxLength(32));
export const key = v.pipe(v.string(), v.maxLength(MAX_KEY_CHARS));
export const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const amount = v.pipe(v.number(), v.finite(), v.minValue(0));
export const query = v.object({ id: count, key, want: v.picklist(WANTS) });
export const copy = v.object({ key, version: id, size: count, ttlMs: amount, ageMs: amount });

/** A packet that turns back at the hop limit names one terminal more. */
const route = v.pipe(v.array(id), v.maxLength(MAX_HOPS + 1));

export const coreMessages: v.GenericSchema<unknown, CoreMessage>[] = [
  v.object({ kind: v.literal('get'), query, isFill: v.optional(v.boolean()) }),
  v.object({ kind: v.literal('reply'), query, fetched: v.boolean(), via: v.optional(id) }),
  v.object({ kind: v.literal('miss'), query }),
  v.object({ kind: v.literal('route-request'), target: id, query: v.optional(query) }),
  v.object({
    kind: v.literal('route-reply'),
    target: id,
    request: count,
    hops: count,
    holds: v.boolean(),
  }),
  v.object({ kind: v.literal('route-error'), target: id, query: v.optional(query) }),
];

/** Reads a packet of a scheme from untrusted data; undefined if it is not one. */
export function packetReader(scheme: Scheme): (data: unknown) => Packet | undefined {
  const schema = v.object({
    message: v.union([...scheme.messages, ...coreMessages]),
    path: v.pipe(route, v.minLength(1)),
    hopsLeft: count,
    flood: v.optional(count),
    route: v.optional(route),
    to: v.optional(id),
    gateway: v.optional(id),
    copy: v.optional(copy),
  });
  return (data) => {
    const result = v.safeParse(schema, data, { abortEarly: true });
    if (!result.success) return undefined;
    const packet: Packet = result.output;
    const ways = [packet.flood, packet.route, packet.to].filter((way) => way !== undefined);
    const isFloodedCopy = packet.flood !== undefined && packet.copy !== undefined;
    const isLooped = new Set(packet.path).size < packet.path.length;
    return ways.length === 1 && !isFloodedCopy && !isLooped ? packet : undefined;
  };
}
