import * as v from 'valibot';
import { count, id } from '../terminal/wire.ts';
import { MAX_DESCRIPTION_CHARS, MAX_STEPS } from './limits.ts';

/** What a link is for. `urgent` is HyParView's high priority: a neighbour, even to a full terminal. */
const purpose = v.picklist(['spare', 'neighbour', 'urgent']);
const ids = v.pipe(v.array(id), v.maxLength(MAX_STEPS));

const description = v.pipe(v.string(), v.maxLength(MAX_DESCRIPTION_CHARS));
const exchange = { path: ids, route: ids, serial: count, description };

/** One step of a call, by way of the server or the mesh. `call` tells one attempt from the next. */
const signal = v.variant('step', [
  v.object({ step: v.literal('ring'), call: count, want: purpose }),
  // An offer, an answer or a candidate, which only the connection reads.
  v.object({
    step: v.literal('describe'),
    call: count,
    data: description,
  }),
  v.object({ step: v.picklist(['busy', 'failed']), call: count }),
]);

/** The kind of a signal that crosses the mesh. The value is the one on the wire. */
export const FORWARDED_SIGNAL = 'relay';

/** A `path` is the terminals passed, the sender last. A `route` is those after the receiver. */
const message = v.variant('kind', [
  // HyParView's NEIGHBOR, its two answers, and a DISCONNECT that the receiver may decline.
  v.object({ kind: v.literal('ask'), isUrgent: v.boolean() }),
  v.object({ kind: v.literal('welcome'), crowd: count }),
  v.object({ kind: v.literal('refuse') }),
  v.object({ kind: v.literal('release') }),
  // HyParView's FORWARDJOIN, and its way back. `found` has no path until someone has room.
  v.object({
    kind: v.literal('seek'),
    want: purpose,
    path: ids,
    steps: count,
    next: v.optional(id),
  }),
  v.object({ kind: v.literal('found'), want: purpose, path: ids, route: ids }),
  // The sender has paired with `to`, who may be of another island.
  v.object({ kind: v.literal('bridge'), to: id }),
  v.object({ kind: v.literal(FORWARDED_SIGNAL), path: ids, route: ids, signal }),
  // These three make a dormant connection. `canWait` says that the sender can be called on it.
  v.object({
    kind: v.literal('dormant-seek'),
    path: ids,
    isWalk: v.boolean(),
    canWait: v.boolean(),
  }),
  v.object({ kind: v.literal('dormant-offer'), ...exchange, canWait: v.boolean() }),
  v.object({ kind: v.literal('dormant-answer'), ...exchange }),
]);

export type Purpose = v.InferOutput<typeof purpose>;
export type Signal = v.InferOutput<typeof signal>;
export type MembershipMessage = v.InferOutput<typeof message>;
export type MessageOf<Kind> = Extract<MembershipMessage, { kind: Kind }>;

/** A message of an unknown kind is skipped, so that a later release can add some. */
export function readMessage(data: unknown): MembershipMessage | 'unknown' | 'malformed' {
  const result = v.safeParse(message, data, { abortEarly: true });
  if (result.success) return result.output;
  const kind = (data as { kind?: unknown } | null | undefined)?.kind;
  const isKnown = message.options.some(({ entries }) => entries.kind.literal === kind);
  return typeof kind === 'string' && !isKnown ? 'unknown' : 'malformed';
}

/** Reads the JSON that came through the server; undefined if it is no signal. */
export function readSignal(text: string): Signal | undefined {
  try {
    return v.parse(signal, JSON.parse(text));
  } catch {
    return undefined;
  }
}
