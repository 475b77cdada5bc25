import type { Input } from '../../../core/terminal/boundary.ts';
import { bounce, inRange, type Ends, type Medium } from './medium.ts';

/** Every packet reaches whoever is in range after the same delay, so the shortest path is first. */
export function radio(ends: Ends): Medium {
  const { clock, topology, observer, bytesOf, ignores, tell } = ends;
  const { latencyMs, range } = ends.settings;
  const hearers = new Int32Array(ends.ids.length);
  return {
    send(from, to, packet) {
      observer.sent(from, to, packet, bytesOf(packet));
      clock.after(latencyMs, () => {
        if (topology.squaredDistance(from, to) <= range ** 2) tell(to, { type: 'packet', packet });
        else bounce(ends, from, to, packet);
      });
    },
    broadcast(from, packet) {
      observer.sent(from, undefined, packet, bytesOf(packet));
      clock.after(latencyMs, () => {
        const input: Input = { type: 'packet', packet };
        const count = topology.neighbours(from, hearers);
        for (let index = 0; index < count; index++) {
          const hearer = hearers[index] as number;
          if (!ignores(hearer, packet)) tell(hearer, input);
        }
      });
    },
    neighbours: (node) => inRange(ends, node),
    isOnline: () => true,
  };
}
