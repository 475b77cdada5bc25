import * as v from 'valibot';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import { count, id, key, MAX_HOPS } from '../../../core/terminal/wire.ts';
import type { Link } from '../../link/link.ts';

/** Terminals to visit in turn: a neighbour first, a holder last. */
export type Route = readonly TerminalId[];

const route = v.pipe(
  v.array(id),
  v.maxLength(MAX_HOPS),
  v.check((ids) => new Set(ids).size === ids.length),
);
const document = { key, version: id };

const message = v.variant('kind', [
  // `route` has the terminals still to visit after the receiver.
  v.object({ kind: v.literal('pull'), id: count, ...document, index: count, route }),
  // Answers a pull. With no payload, it is a refusal.
  v.object({ kind: v.literal('block'), id: count }),
  // A flood. `path` has the terminals passed so far, the asker first and the sender last.
  v.object({ kind: v.literal('scout'), id: count, ...document, path: route, hopsLeft: count }),
  // Answers a scout. `back` is what is left of its path, and `route` leads on from the sender.
  v.object({ kind: v.literal('holder'), id: count, back: route, route }),
]);

export type BlocksMessage = v.InferOutput<typeof message>;
export type OfKind<Kind> = Extract<BlocksMessage, { kind: Kind }>;

const KINDS: readonly unknown[] = message.options.map((option) => option.entries.kind.literal);

/** A message of an unknown kind is skipped, so that a later release can add some. */
export function readMessage(body: unknown): BlocksMessage | 'unknown' | 'malformed' {
  const result = v.safeParse(message, body, { abortEarly: true });
  if (result.success) return result.output;
  const kind = (body as { kind?: unknown } | null)?.kind;
  return typeof kind === 'string' && !KINDS.includes(kind) ? 'unknown' : 'malformed';
}

export const tell = (link: Link | undefined, body: BlocksMessage): boolean =>
  link?.outbox.send({ type: 'blocks', body }) ?? false;
