import * as v from 'valibot';
import type { Packet, Query, TerminalId } from '../../core/terminal/packet.ts';
import type { Node, Verdict } from '../../core/terminal/scheme.ts';
import { id, query } from '../../core/terminal/wire.ts';
import type { MessageOf } from '../define.ts';

/** A request that `by` turned towards a terminal believed to hold the document. */
export const redirectedMessage = v.object({ kind: v.literal('redirected'), query, by: id });

export const redirectionMessages = [
  redirectedMessage,
  // A request to the gateway that may be intercepted, but not redirected again.
  v.object({ kind: v.literal('final-get'), query }),
] as const;

export type RedirectionMessage = MessageOf<typeof redirectionMessages>;

type Redirector = Node<RedirectionMessage>;

/** Answers a request that was meant for another terminal, if this one can. */
export function answerInPassing(node: Node, packet: Packet, query: Query): Verdict {
  if (packet.path.length === 0 || !node.canAnswer(query)) return undefined;
  node.answer(packet, query, packet.message.kind === 'redirected' ? 'redirection' : 'interception');
  return 'stop';
}

/** Sends a request on to its gateway after a redirection has failed. */
export function resume(node: Redirector, packet: Packet, query: Query): void {
  const gateway = node.gatewayFor(query.key);
  if (node.gateway === gateway) node.answer(packet, query);
  else node.routing.divert(packet, gateway, { kind: 'final-get', query });
}

/** Turns a passing request towards `holder`, or resumes it if no route leads there. */
export function redirect(
  node: Redirector,
  packet: Packet,
  query: Query,
  holder: TerminalId,
  unreachable?: () => void,
): void {
  const turn = (): void =>
    node.routing.divert(packet, holder, { kind: 'redirected', query, by: node.id });
  node.trace('redirect', query.key);
  if (node.routing.hopsTo(holder) !== undefined) return turn();
  node.routing.discover(holder, (found) => {
    if (found) return turn();
    unreachable?.();
    resume(node, packet, query);
  });
}

/** Sends this terminal's own request to `holder` in place of the gateway. */
export function askHolder(
  node: Node<v.InferOutput<typeof redirectedMessage>>,
  query: Query,
  holder: TerminalId,
): void {
  node.trace('redirect', query.key);
  node.routing.send(holder, { kind: 'redirected', query, by: node.id });
}

/** How long a search waits on a supposed holder. It leaves time for a flood and for the gateway. */
export const holderWaitMs = (node: Node): number => node.timeoutMs / 4;
