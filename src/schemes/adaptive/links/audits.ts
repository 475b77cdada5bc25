import { WANT, type TerminalId } from '../../../core/terminal/packet.ts';
import type { Listed } from '../../../core/catalogue/site-index.ts';
import { expectFrom, patienceMs } from './gets.ts';
import type { LinkNode } from './messages.ts';
import { has, MAX_DOCUMENTS, slotAt, type Table } from './table.ts';

/** The smallest of this many claims is asked for, which keeps an audit cheap. */
const SAMPLES = 6;
/** Enough for a neighbour that fails them all to be dropped. */
const MAX_TRIES = 6;

/** Asks a new neighbour for one document that it claims, so that its word need not be taken on trust. */
export class Audits {
  readonly #node: LinkNode;
  readonly #audits = new Map<TerminalId, { tries: number; isOut: boolean }>();

  constructor(node: LinkNode) {
    this.#node = node;
  }

  /** `claims` gives its table as it then stands. */
  begin(neighbour: TerminalId, claims: () => Table): void {
    const node = this.#node;
    const audit = this.#audits.get(neighbour) ?? { tries: 0, isOut: false };
    this.#audits.set(neighbour, audit);
    if (
      audit.isOut ||
      audit.tries >= MAX_TRIES ||
      node.isMetered ||
      node.scores.hasDelivered(neighbour)
    )
      return;
    for (const [row, words] of claims().entries()) {
      const key = this.#sample(words)?.key;
      if (key === undefined) continue;
      const query = { id: Math.floor(node.random() * 2 ** 30), key, want: WANT.anyCopy };
      Object.assign(audit, { tries: audit.tries + 1, isOut: true });
      expectFrom(node, neighbour, query, row + 1);
      node.after(patienceMs(node, key, row + 1), () => {
        audit.isOut = false;
        if (this.#audits.get(neighbour) === audit) this.begin(neighbour, claims);
      });
      return node.transport.sendAlong([neighbour], { kind: 'get', query });
    }
  }

  forget(neighbour: TerminalId): void {
    this.#audits.delete(neighbour);
  }

  #sample(row: Int32Array): Listed | undefined {
    const documents = this.#node.catalogue?.documents ?? [];
    const count = Math.min(documents.length, MAX_DOCUMENTS);
    const first = Math.floor(this.#node.random() * count);
    // A seed looks through the rows of hundreds of neighbours, and most are empty.
    if (row.every((word) => word === 0)) return undefined;
    const samples: Listed[] = [];
    for (let step = 0; step < count && samples.length < SAMPLES; step++) {
      const position = (first + step) % count;
      if (has(row, slotAt(position))) samples.push(documents[position] as Listed);
    }
    return samples.sort((a, b) => a.size - b.size)[0];
  }
}
