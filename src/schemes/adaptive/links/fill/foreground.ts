import type { Search } from '../../../../core/terminal/scheme.ts';
import type { LinkNode } from '../messages.ts';

/** A page asks for its files in waves, and this bridges the gaps between them. */
export const AFTER_REQUEST_MS = 500;
/** Long enough for another terminal's document to pass through. */
const AFTER_PASSING_MS = 200;

/** Whether a person is waiting for this terminal: its own visitor, or one whose request came by. */
export class Foreground {
  readonly #node: LinkNode;
  #searches: Pick<Search, 'done' | 'isAwaited'>[] = [];
  #requestedAt = -Infinity;
  #passedAt = -Infinity;

  constructor(node: LinkNode) {
    this.#node = node;
  }

  get isBusy(): boolean {
    const { now } = this.#node;
    // The clock may have been set back.
    return (
      Math.abs(now - this.#requestedAt) < AFTER_REQUEST_MS ||
      Math.abs(now - this.#passedAt) < AFTER_PASSING_MS ||
      this.#searches.some(({ done, isAwaited }) => isAwaited && !done)
    );
  }

  noteRequest(): void {
    this.#requestedAt = this.#node.now;
  }

  notePassing(): void {
    this.#passedAt = this.#node.now;
  }

  noteSearch(search: Pick<Search, 'done' | 'isAwaited'>): void {
    this.#searches = [...this.#searches.filter(({ done }) => !done), search];
  }
}
