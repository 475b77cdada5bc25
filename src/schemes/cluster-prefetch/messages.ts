import * as v from 'valibot';
import { amount, id, key, query } from '../../core/terminal/wire.ts';
import type { MessageOf } from '../define.ts';

/** A hello lists at most this many documents, the latest stored, and this many interests. */
export const MAX_KEYS = 512;
export const MAX_INTERESTS = 16;
export const MAX_MEMBERS = 64;

const list = <T extends v.GenericSchema>(
  item: T,
  max: number,
): v.GenericSchema<unknown, v.InferOutput<T>[]> => v.pipe(v.array(item), v.maxLength(max));

const keys = list(key, MAX_KEYS);

/** What a head tells its members of their cluster. */
const roster = v.object({
  secondary: v.optional(id),
  agents: list(id, MAX_MEMBERS),
  /** The members that are gateways: the paper's data sources. */
  sources: list(v.object({ id, address: id }), MAX_MEMBERS),
});

export const clusterMessages = [
  v.object({
    kind: v.literal('hello'),
    /** The sender's own id if it is a head. */
    head: id,
    gateway: v.optional(id),
    /** `offered`: it has prefetched for itself, and so stands as a caching agent. */
    cache: v.picklist(['none', 'own', 'offered']),
    roster: v.optional(roster),
    /** Each list is left out while every neighbour has the current one. */
    keys: v.optional(keys),
    interests: v.optional(list(v.object({ key, index: amount }), MAX_INTERESTS)),
  }),
  v.object({ kind: v.literal('expired'), keys }),
  // From a head to its secondary: what the agents hold.
  v.object({ kind: v.literal('backup'), agents: list(v.object({ id, keys }), MAX_MEMBERS) }),
  // From a head to an agent: what the cluster wants it to hold.
  v.object({ kind: v.literal('popular'), keys }),
  v.object({
    kind: v.literal('ask'),
    query,
    via: v.picklist(['neighbour', 'agent', 'source', 'cluster', 'other-cluster']),
  }),
  // To a head. It names a member that holds the document, unless one has failed already.
  v.object({ kind: v.literal('locate'), query, outside: v.boolean() }),
  // A holder known from a backup may be out of the sender's range.
  v.object({ kind: v.literal('located'), query, holder: id, isInRange: v.boolean() }),
] as const;

export type ClusterMessage = MessageOf<typeof clusterMessages>;
export type Of<K extends ClusterMessage['kind']> = Extract<ClusterMessage, { kind: K }>;
export type Roster = v.InferOutput<typeof roster>;
