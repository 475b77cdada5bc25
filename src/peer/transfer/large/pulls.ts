import type { Bytes } from '../../../content/bytes.ts';
import { blockSize, isBlockOf, type DocumentRecord } from '../../../content/record.ts';
import type { IncomingPayload } from '../../link/inbox.ts';
import type { Link } from '../../link/link.ts';
import { tell, type Route } from './messages.ts';

/** Unanswered on one link. More fill a longer, faster pipe; fewer let a new reader in sooner. */
export const MAX_OPEN_PULLS = 16;

/** A pull fails once it has had its turn for this long, unless its link is moving. */
export const STALL_MS = 10_000;

interface Pull {
  record: DocumentRecord;
  index: number;
  onward: Route;
  settle(block: Bytes | undefined): void;
  callOff?(): void;
  isAnswered?: boolean;
}

/** The blocks that this terminal asks of one neighbour, for itself or for others. */
export class Pulls {
  readonly #link: Link;
  readonly #queued: Pull[] = [];
  /** In the order in which they were sent. */
  readonly #open = new Map<number, Pull>();
  #nextId = 0;

  constructor(link: Link) {
    this.#link = link;
  }

  /** Resolves to the verified block, or to nothing if it was refused, late or wrong. */
  pull(record: DocumentRecord, index: number, onward: Route): Promise<Bytes | undefined> {
    return new Promise((settle) => {
      this.#queued.push({ record, index, onward, settle });
      this.#sendQueued();
    });
  }

  answer(id: number, payload: IncomingPayload | undefined): void {
    const pull = this.#open.get(id);
    if (!pull || pull.isAnswered) return payload?.chunks.cancel();
    if (!payload) return this.#end(id, undefined);
    pull.isAnswered = true;
    this.#verified(pull, payload).then(
      (block) => this.#end(id, block),
      () => this.#end(id, undefined),
    );
  }

  close(): void {
    for (const pull of this.#queued.splice(0)) pull.settle(undefined);
    for (const id of this.#open.keys()) this.#end(id, undefined);
  }

  #sendQueued(): void {
    while (this.#open.size < MAX_OPEN_PULLS) {
      const pull = this.#queued.shift();
      if (!pull) break;
      const id = this.#nextId++;
      const { record, index, onward } = pull;
      const { path: key, version } = record;
      if (tell(this.#link, { kind: 'pull', id, key, version, index, route: [...onward] })) {
        this.#open.set(id, pull);
        this.#restartTimer(id, pull);
      } else {
        pull.settle(undefined);
      }
    }
    this.#link.isOwedPayload = this.#open.size > 0;
  }

  async #verified({ record, index }: Pull, payload: IncomingPayload): Promise<Bytes | undefined> {
    if (payload.size === blockSize(record, index)) {
      const block = new Uint8Array(payload.size);
      let filled = 0;
      for await (const chunk of payload.chunks) {
        block.set(chunk, filled);
        filled += chunk.length;
      }
      if (await isBlockOf(record, index, block)) return block;
    }
    // Every terminal verifies what it passes on, so the neighbour itself is to blame.
    this.#link.close('bad-bytes');
    return undefined;
  }

  #end(id: number, block: Bytes | undefined): void {
    const pull = this.#open.get(id);
    if (!pull) return;
    this.#open.delete(id);
    pull.callOff?.();
    pull.settle(block);
    // Later pulls were waiting behind this one, which on a slow link is no stall of theirs.
    for (const [laterId, later] of block ? this.#open : []) {
      if (laterId > id) this.#restartTimer(laterId, later);
    }
    this.#sendQueued();
  }

  #restartTimer(id: number, pull: Pull): void {
    pull.callOff?.();
    pull.callOff = this.#link.afterStall(STALL_MS, () => this.#end(id, undefined));
  }
}
