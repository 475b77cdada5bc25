import type { Packet, TerminalId } from '../../core/terminal/packet.ts';

export interface Place {
  /** Whether this terminal is the one that keeps a copy. */
  isMiddle: boolean;
  /** The terminals to remember as holders: the requester, and at most one more. */
  holders: { holder: TerminalId; hops: number }[];
}

/**
 * What a forwarder makes of its place on a reply's route, from the replier S to the requester D. §3.5
 * puts a copy at the middle C of a long route, and points each forwarder at the nearest of the three.
 */
export function placeOn(
  { path, route = [] }: Packet,
  isFromServer: boolean,
  middleHops: number,
): Place {
  const fromReplier = path.length;
  const length = fromReplier + route.length;
  const at = (position: number): Place['holders'][number] => ({
    holder: (path[position] ?? route[position - fromReplier - 1]) as TerminalId,
    hops: Math.abs(position - fromReplier),
  });
  const requester = at(length);
  const ends = isFromServer ? [requester] : [requester, at(0)];
  if (middleHops === 0 || length < middleHops) return { isMiddle: false, holders: ends };

  const middle = Math.floor(length / 2);
  const toMiddle = Math.abs(middle - fromReplier);
  if (toMiddle === 0) return { isMiddle: true, holders: ends };
  if (fromReplier < toMiddle) return { isMiddle: false, holders: ends };
  if (requester.hops < toMiddle) return { isMiddle: false, holders: [requester] };
  return { isMiddle: false, holders: [requester, at(middle)] };
}
