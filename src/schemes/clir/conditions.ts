import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Node } from '../../core/terminal/scheme.ts';
import type { Hint } from './redirection-cache.ts';

/** §3.4, condition 3. A distance is undefined where there is no live route. */
export function isWorthRedirecting(
  toHolder: number | undefined,
  toGateway: number | undefined,
  rememberedHops: number,
): boolean {
  if (toGateway === undefined) return true; // (b)
  if (toHolder !== undefined) return toHolder < toGateway; // (a)
  return rememberedHops < toGateway && toGateway > 2; // (c)
}

/** The nearest holder that meets condition 3, of those that a request has not already passed. */
export function chooseHolder(
  node: Pick<Node, 'id' | 'routing' | 'gatewayFor' | 'hopLimit'>,
  key: string,
  hints: readonly Hint[],
  passed: readonly TerminalId[],
): TerminalId | undefined {
  let nearest: TerminalId | undefined;
  let nearestHops = node.hopLimit - passed.length + 1;
  for (const { holder, hops } of hints) {
    if (holder === node.id || passed.includes(holder)) continue;
    const toHolder = node.routing.hopsTo(holder);
    if ((toHolder ?? hops) >= nearestHops) continue;
    if (!isWorthRedirecting(toHolder, node.routing.hopsTo(node.gatewayFor(key)), hops)) continue;
    nearest = holder;
    nearestHops = toHolder ?? hops;
  }
  return nearest;
}
