import type { Contact } from '../types.ts';
import type { Trace } from './trace.ts';

/**
 * Numbers the nodes from 0 in the order of their ids, and joins the contacts of a pair that
 * touch or overlap, so that a link does not flap between two samples.
 */
export function contactTrace(recorded: Contact[]): Trace {
  const ids = [...new Set(recorded.flatMap(({ a, b }) => [a, b]))].sort((a, b) => a - b);
  const nodeOf = new Map(ids.map((id, node) => [id, node]));
  const ordered = recorded
    .map(({ a, b, start, end }) => ({
      a: nodeOf.get(Math.min(a, b)) as number,
      b: nodeOf.get(Math.max(a, b)) as number,
      start,
      end,
    }))
    .filter(({ a, b, start, end }) => a !== b && end > start)
    .sort((p, q) => p.start - q.start || p.a - q.a || p.b - q.b);

  const contacts: Contact[] = [];
  const latest = new Map<number, Contact>();
  for (const contact of ordered) {
    const pair = contact.a * ids.length + contact.b;
    const before = latest.get(pair);
    if (before && contact.start <= before.end) {
      before.end = Math.max(before.end, contact.end);
    } else {
      latest.set(pair, contact);
      contacts.push(contact);
    }
  }
  return { contacts: { nodes: ids.length, contacts } };
}
