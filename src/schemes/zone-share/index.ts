import { expiresAt, isFresh, remainingMs } from '../../core/document.ts';
import { isKind, senderOf, type TerminalId } from '../../core/terminal/packet.ts';
import { defineScheme } from '../define.ts';
import { askGateway } from '../parts/gateway-search.ts';
import { answerInPassing } from '../parts/redirection.ts';
import { ItemTable } from './table.ts';
import { Updates, zoneMessages } from './updates.ts';

/** Expiry times are relative, so two terminals' figures for one copy differ by a packet's flight. */
const SAME_AGE_MS = 1000;

/** Time-based sharing in a zone, which is one hop wide: Arathi, Lilly Sheeba and Yogesh, §4. */
export default defineScheme({
  defaults: { eviction: 'soonest-expiry' },
  messages: zoneMessages,
  start(node) {
    const { cache } = node;
    const table = new ItemTable();
    const updates = new Updates(node);

    /** §4.3: the automatic replacement. */
    function purge(): void {
      for (const entry of cache.entries.values()) {
        if (!isFresh(entry, node.now)) cache.discard(entry.key);
      }
    }

    function hasRoomFor(size: number): boolean {
      if (size > cache.freeBytes) purge();
      return size <= cache.freeBytes;
    }

    /** A zone needs one copy: the newer, or of two alike the lower id's. */
    function yieldTo(neighbour: TerminalId, key: string, theirExpiry: number): void {
      const own = cache.entries.get(key);
      if (!own) return;
      const leadMs = theirExpiry - Math.min(expiresAt(own), node.now + Number.MAX_SAFE_INTEGER);
      if (leadMs > (neighbour < node.id ? -SAME_AGE_MS : SAME_AGE_MS)) cache.discard(key);
    }

    purge();
    // Spread out, as all the terminals of a simulation start at once.
    node.after(node.random() * node.timeoutMs, () => updates.sendAll());

    return {
      search(search) {
        const { query } = search;
        const item = table.find(query.key, node.now);
        if (!item) return askGateway(node, search);
        search.promise();
        search.wait(node.timeoutMs / 4, () => {
          table.forget(query.key, item.neighbour);
          askGateway(node, search);
        });
        node.transport.sendAlong([item.neighbour], { kind: 'get', query });
      },

      forward: (packet) =>
        isKind(packet, 'get') ? answerInPassing(node, packet, packet.message.query) : undefined,

      admit({ copy, source, hops }) {
        const { key, size } = copy;
        if (cache.entries.has(key)) return true;
        const expiry = node.now + remainingMs(copy);
        const nearby = table.find(key, node.now);
        const isInZone = nearby !== undefined && nearby.expiresAt > expiry - SAME_AGE_MS;
        if (isInZone || (source === 'peer' && hops === 1) || size > cache.budgetBytes) return false;
        const neighbour = hasRoomFor(size) ? undefined : table.takeRoom(size);
        if (neighbour === undefined) return true;
        node.trace('overflow', key);
        node.transport.sendAlong([neighbour], { kind: 'overflow' }, copy);
        return false;
      },

      receive(packet) {
        const { message, copy, path } = packet;
        if (path.length !== 1) return undefined;
        const neighbour = senderOf(packet);
        if (message.kind === 'overflow' && copy && remainingMs(copy) > 0) {
          if (hasRoomFor(copy.size)) cache.keep(copy, 1);
        } else if (message.kind === 'update') {
          table.noteRoom(neighbour, message.freeBytes);
          for (const item of message.items) {
            const expiry = node.now + item.remainingMs;
            table.forget(item.key, neighbour);
            if (item.remainingMs === 0) continue;
            table.note(item.key, { neighbour, expiresAt: expiry });
            yieldTo(neighbour, item.key, expiry);
          }
          return 'stop';
        }
        return undefined;
      },

      kept: ({ key }) => updates.changed(key),
      dropped: ({ key }) => updates.changed(key),
      link: (neighbour, up) => (up ? updates.sendAll(neighbour) : table.forgetAll(neighbour)),
      tables: () => ({ 'items in the zone': table.rows }),
      copiesNearby: (key) => Number(table.find(key, node.now) !== undefined),
    };
  },
});
