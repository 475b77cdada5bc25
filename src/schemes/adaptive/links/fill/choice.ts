import type { Listed } from '../../../../core/catalogue/site-index.ts';
import type { TerminalId } from '../../../../core/terminal/packet.ts';
import { PUSHED_BYTES } from '../../prefetch-budget.ts';
import { worthAt } from '../keeping.ts';
import type { LinkNode } from '../messages.ts';
import type { Summaries } from '../summaries.ts';
import { has, hopsIn, MAX_DOCUMENTS, MAX_ROWS, slotAt } from '../table.ts';

/** More would be chosen by tables that have since changed; fewer would mean more passes over them. */
const BATCH = 32;

export interface Candidate {
  document: Listed;
  holder: TerminalId;
}

/**
 * What `holders` have and this terminal lacks, the best last. A document is better if it is small,
 * and if the next copy is far, since the holder may be locked at any moment.
 */
export function candidates(
  node: LinkNode,
  summaries: Summaries,
  holders: readonly TerminalId[],
  mostBytes: number,
): Candidate[] {
  const documents = node.catalogue?.documents ?? [];
  const count = Math.min(documents.length, MAX_DOCUMENTS);
  // A larger one is pulled block by block, at a pace that is not ours to set.
  const largestBytes = Math.min(mostBytes, PUSHED_BYTES);
  const ranked: (Candidate & { worth: number })[] = [];
  for (const holder of holders) {
    const [held] = summaries.claimsOf(holder);
    const others = summaries.neighbours.flatMap((id) =>
      id === holder ? [] : [summaries.claimsOf(id)],
    );
    for (let position = 0; held && position < count; position++) {
      const slot = slotAt(position);
      if (!has(held, slot)) continue;
      const document = documents[position] as Listed;
      if (document.size > largestBytes || node.cache.entries.has(document.key)) continue;
      let otherHops = MAX_ROWS + 1;
      for (const table of others) otherHops = Math.min(otherHops, hopsIn(table, slot));
      // By chance too, so that terminals with the same tables choose differently.
      const worth = worthAt(otherHops, document.size) * node.random();
      ranked.push({ document, holder, worth });
    }
  }
  return ranked.sort((a, b) => a.worth - b.worth).slice(-BATCH);
}
