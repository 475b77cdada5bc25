import type { EventQueue } from '../queue.ts';
import type { Collector } from './collectors.ts';

const WITHIN_MS = 5000;

interface Visitor {
  isLooking: boolean;
  looks: number;
  /** Whether it had a link before the outage. */
  hadLinked: boolean;
  held: Set<number>;
  /** Posted while it was here, and not yet judged. */
  due: Set<number>;
}

/**
 * Each announcement is judged once for each visitor who was at the venue when it was posted: after
 * 5 s of looking. A look that ends sooner is passed over, whatever it showed.
 */
export function announcements(clock: EventQueue, failsAt: number): Collector {
  const visitors = new Map<number, Visitor>();
  const all = { judged: 0, seen: 0 };
  const linked = { ...all };
  const judgeSoon = (visitor: Visitor, bulletins: number[]): void => {
    const { looks } = visitor;
    clock.after(WITHIN_MS, () => {
      if (!visitor.isLooking || visitor.looks !== looks) return;
      for (const bulletin of bulletins) {
        visitor.due.delete(bulletin);
        for (const total of visitor.hadLinked ? [all, linked] : [all]) {
          total.judged++;
          total.seen += Number(visitor.held.has(bulletin));
        }
      }
    });
  };
  return {
    looked(node, event) {
      if (event === 'arrived') {
        const [held, due] = [new Set<number>(), new Set<number>()];
        visitors.set(node, { isLooking: true, looks: 0, hadLinked: false, held, due });
      }
      const visitor = visitors.get(node) as Visitor;
      visitor.looks++;
      visitor.isLooking = event !== 'locked' && event !== 'left';
      if (event === 'left') visitors.delete(node);
      if (visitor.isLooking && visitor.due.size > 0) judgeSoon(visitor, [...visitor.due]);
    },
    linked(a, b, up) {
      for (const node of up && clock.now < failsAt ? [a, b] : []) {
        const visitor = visitors.get(node);
        if (visitor) visitor.hadLinked = true;
      }
    },
    posted(author, bulletin) {
      for (const [node, visitor] of visitors) {
        if (node === author) continue;
        visitor.due.add(bulletin);
        if (visitor.isLooking) judgeSoon(visitor, [bulletin]);
      }
    },
    informed: (node, bulletin) => void visitors.get(node)?.held.add(bulletin),
    read: () => ({
      announcementsSeen: all.seen / all.judged,
      announcementsSeenLinked: linked.seen / linked.judged,
    }),
  };
}
