import type { IncomingPayload } from '../link/inbox.ts';
import type { Link, LinkEvents } from '../link/link.ts';
import type { CloseReason, LinkMessage } from '../link/messages.ts';

/** It must read a payload, or cancel it. */
type Handler<Message> = (
  link: Link,
  message: Message,
  payload: IncomingPayload | undefined,
) => void;

/** One subject that neighbours speak of. It hears of a link from when that is a neighbour's. */
export interface LinkProtocol {
  /** By the type of message. No two protocols share a type. */
  handlers: { [Message in LinkMessage as Message['type']]?: Handler<Message> };
  up?(link: Link): void;
  down?(link: Link, reason: CloseReason): void;
}

/** Gives each message to its protocol. One that this peer does not speak is skipped. */
export function dispatchTo(protocols: readonly LinkProtocol[]): LinkEvents {
  const handlers = new Map(
    protocols.flatMap((each) => Object.entries(each.handlers) as [string, Handler<LinkMessage>][]),
  );
  return {
    up: (link) => protocols.forEach((each) => each.up?.(link)),
    message(link, message, payload) {
      const handler = handlers.get(message.type);
      if (handler) handler(link, message, payload);
      else payload?.chunks.cancel();
    },
    close(link, reason) {
      if (link.wasUp) for (const each of protocols) each.down?.(link, reason);
    },
  };
}
