import * as v from 'valibot';
import { count, id, key, MAX_HOPS, query } from '../../../core/terminal/wire.ts';
import type { Node } from '../../../core/terminal/scheme.ts';
import type { MessageOf } from '../../../schemes/define.ts';

/** A notice stays within one frame, however large the store. */
export const MAX_HELD = 64;
export const MAX_ASKED = 16;

const hops = v.pipe(count, v.maxValue(MAX_HOPS));
const flag = v.optional(v.literal(true));

/** What a terminal says of itself. */
const notice = v.object({
  of: id,
  held: v.pipe(v.array(key), v.maxLength(MAX_HELD)),
  /** What its user has asked for since its last notice of this reach. */
  asked: v.pipe(v.array(key), v.maxLength(MAX_ASKED)),
  /** The address that it answers for, if it has an uplink. */
  gateway: v.optional(id),
});

/** A flood that asks for a document, gives notice of its source, or both. */
const wave = v.object({
  kind: v.literal('wave'),
  id: count,
  /** The sender's distance from the source. */
  hops,
  reach: hops,
  query: v.optional(query),
  notice: v.optional(notice),
  /** A second try, which every terminal passes on. */
  isThorough: flag,
  /** Nobody is waiting for the document. */
  isIdle: flag,
});

/** From a terminal that can answer, back to the source of a wave. */
const offer = v.object({ kind: v.literal('wave-offer'), query, wave: count });

/** A request that each terminal on its way steers afresh. */
const get = v.object({
  kind: v.literal('steered-get'),
  query,
  /** Leads it to the source of this wave, and not to the gateway. */
  wave: v.optional(count),
  /** It has turned aside to a supposed holder, which it does only once. */
  hasTurned: flag,
  isIdle: flag,
});

export const radioMessages = [wave, offer, get] as const;

export type Notice = v.InferOutput<typeof notice>;
export type WaveMessage = v.InferOutput<typeof wave>;
export type Offer = v.InferOutput<typeof offer>;
export type Get = v.InferOutput<typeof get>;
export type RadioMessage = MessageOf<typeof radioMessages>;
export type RadioNode = Node<RadioMessage>;
