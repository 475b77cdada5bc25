import type { Bytes } from '../../../content/bytes.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import type { Body } from '../body.ts';
import type { Link } from '../../link/link.ts';
import { tell, type OfKind, type Route } from './messages.ts';
import { MAX_OPEN_PULLS, STALL_MS } from './pulls.ts';

/** For one neighbour. Each holds a block. An honest one may have given up on half of them. */
export const MAX_UPLOADS = 2 * MAX_OPEN_PULLS;
const MAX_LOANS = 16;

export interface UploadsOwner {
  hopLimit: number;
  record(key: string): DocumentRecord | undefined;
  /** If the cache has it, whole or still arriving. */
  held(record: DocumentRecord): Body | undefined;
  pull(route: Route, record: DocumentRecord, index: number): Promise<Bytes | undefined>;
}

/** Answers neighbours' pulls: from what is here, or else from the next terminal on the route. */
export class Uploads {
  readonly #owner: UploadsOwner;
  readonly #counts = new WeakMap<Link, number>();
  readonly #loans = new Map<string, { body: Body; timer: ReturnType<typeof setTimeout> }>();

  constructor(owner: UploadsOwner) {
    this.#owner = owner;
  }

  /** Serves a document that was offered but may not be kept, for as long as it is being pulled. */
  lend(body: Body): void {
    const loans = this.#loans;
    const { path } = body.record;
    clearTimeout(loans.get(path)?.timer);
    if (!loans.has(path) && loans.size >= MAX_LOANS) return;
    loans.set(path, { body, timer: setTimeout(() => loans.delete(path), STALL_MS) });
  }

  async serve(link: Link, pull: OfKind<'pull'>): Promise<void> {
    const answer = { kind: 'block', id: pull.id } as const;
    if (this.#count(link, +1) > MAX_UPLOADS) {
      tell(link, answer);
    } else {
      const record = this.#owner.record(pull.key);
      const isKnown = record?.version === pull.version && pull.index < record.blocks.length;
      const block = isKnown && (await this.#find(record, pull));
      if (!block || !(await send(link, answer, record, block))) tell(link, answer);
    }
    this.#count(link, -1);
  }

  async #find(
    record: DocumentRecord,
    { index, route }: OfKind<'pull'>,
  ): Promise<Bytes | undefined> {
    const owner = this.#owner;
    const body = owner.held(record) ?? this.#lent(record);
    try {
      for await (const block of body?.read(index, index + 1) ?? []) return block;
    } catch {
      // The rest of the route may still have it.
    }
    return route.length < owner.hopLimit ? owner.pull(route, record, index) : undefined;
  }

  #lent({ path, version }: DocumentRecord): Body | undefined {
    const body = this.#loans.get(path)?.body;
    if (body?.record.version !== version) return undefined;
    this.lend(body);
    return body;
  }

  #count(link: Link, change: number): number {
    const count = (this.#counts.get(link) ?? 0) + change;
    this.#counts.set(link, count);
    return count;
  }
}

/** Resolves when the link has let go of the block, or at once to false if it will not take it. */
function send(
  link: Link,
  body: OfKind<'block'>,
  record: DocumentRecord,
  block: Bytes,
): Promise<boolean> {
  return new Promise((resolve) => {
    function* read(): Generator<Bytes> {
      try {
        yield block;
      } finally {
        resolve(true);
      }
    }
    const outgoing = {
      size: block.length,
      read,
      isBulk: true,
      contentType: record.headers['content-type'],
    };
    const isTaken = link.outbox.sendWith(outgoing, (payload) => ({
      type: 'blocks',
      body,
      payload,
    }));
    if (!isTaken) resolve(false);
  });
}
