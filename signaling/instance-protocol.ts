import * as v from 'valibot';
import { fromServer } from '../src/peer/signaling/protocol.ts';

/** The format is in the names, so that instances which could not understand each other do not meet. */
export const EVERY_INSTANCE = 'hopcache:1';
export const channelOf = (instance: string): string => `${EVERY_INSTANCE}:${instance}`;

const names = v.array(v.string());
const place = { site: v.string(), id: v.string() };
const card = v.object({
  ...place,
  secret: v.string(),
  isSeed: v.boolean(),
  circles: names,
  network: names,
});

const body = v.variant('type', [
  v.object({ type: v.literal('join'), card }),
  v.object({ type: v.literal('leave'), ...place }),
  v.object({ type: v.literal('beat') }),
  v.object({ type: v.literal('bye') }),
  v.object({ type: v.literal('want-roll') }),
  v.object({ type: v.literal('roll'), cards: v.array(card), isFirst: v.boolean() }),
  v.object({ type: v.literal('deliver'), ...place, message: fromServer }),
  v.object({ type: v.literal('broadcast'), site: v.string(), message: fromServer }),
]);

/** `changes` counts the sender's joins and leaves, so that a receiver sees when it has missed one. */
const envelope = v.object({ from: v.string(), changes: v.number(), body });
const asText = v.pipe(v.string(), v.parseJson(), envelope);

/** What other instances are told of a terminal. */
export type Card = v.InferOutput<typeof card>;
export type InstanceMessage = v.InferOutput<typeof body>;
export type Envelope = v.InferOutput<typeof envelope>;

export function readEnvelope(text: string): Envelope | undefined {
  const result = v.safeParse(asText, text);
  return result.success ? result.output : undefined;
}
