/** Enough to keep a fast link busy. On a slow one, what comes next waits no longer than these take. */
const WINDOW_BYTES = 512 * 1024;
const MAX_OPEN = 32;

export interface Turn {
  key: string;
  /** What the search will put on the link. */
  bytes: number;
  /** The lowest goes first. It may change while it waits. */
  rank(): number;
}

interface Waiting extends Turn {
  admit(leave: () => void): void;
}

/** Lets a page's searches onto the links a few at a time, so that none runs out of time in a queue. */
export class SearchWindow {
  readonly #waiting = new Set<Waiting>();
  /** By key. One document is paid for once, however many searches there are for it. */
  readonly #open = new Map<string, { bytes: number; count: number; isExclusive: boolean }>();
  #bytes = 0;

  /** Resolves to the function that gives the place back. */
  enter(turn: Turn): Promise<() => void> {
    return new Promise((admit) => {
      const waiting = { ...turn, admit };
      const isFree =
        this.#open.get(turn.key)?.isExclusive === false ||
        (this.#waiting.size === 0 && this.#mayOpen(turn));
      if (isFree) this.#admit(waiting, false);
      else this.#waiting.add(waiting);
    });
  }

  /** The document is on its way, so another search for it had better wait for this one's end. */
  noteComing(key: string): void {
    const open = this.#open.get(key);
    if (open) open.isExclusive = true;
  }

  #mayOpen({ key, bytes }: Turn): boolean {
    const hasRoom = this.#open.size < MAX_OPEN && this.#bytes + bytes <= WINDOW_BYTES;
    return !this.#open.has(key) && (hasRoom || this.#open.size === 0);
  }

  #admit({ key, bytes, admit }: Waiting, isExclusive: boolean): void {
    const open = this.#open.get(key) ?? { bytes, count: 0, isExclusive };
    if (open.count++ === 0) this.#bytes += open.bytes;
    this.#open.set(key, open);
    let hasLeft = false;
    admit(() => {
      if (hasLeft) return;
      hasLeft = true;
      if (--open.count > 0) return;
      this.#open.delete(key);
      this.#bytes -= open.bytes;
      this.#fill();
    });
  }

  #fill(): void {
    for (;;) {
      let best: { waiting: Waiting; rank: number } | undefined;
      for (const waiting of this.#waiting) {
        const rank = this.#open.has(waiting.key) ? Infinity : waiting.rank();
        if (rank < (best?.rank ?? Infinity)) best = { waiting, rank };
      }
      if (!best || !this.#mayOpen(best.waiting)) return;
      this.#waiting.delete(best.waiting);
      this.#admit(best.waiting, true);
    }
  }
}
