/** Items pushed by events, for one reader to take with `for await`. */
export class Queue<T> {
  #items: T[] = [];
  #ending: { error?: Error } | undefined;
  #wake: (() => void) | undefined;
  readonly #onCancel: () => void;

  /** `onCancel` runs if the reader gives up before the end. */
  constructor(onCancel: () => void) {
    this.#onCancel = onCancel;
  }

  push(item: T): void {
    if (this.#ending) return;
    this.#items.push(item);
    this.#wake?.();
  }

  /** With an error, the reader gets what has arrived and then the error. */
  end(error?: Error): void {
    this.#ending ??= { error };
    this.#wake?.();
  }

  cancel(): void {
    if (this.#ending) return;
    this.#items = [];
    this.end(new Error('The transfer was cancelled.'));
    this.#onCancel();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    try {
      for (;;) {
        if (this.#items.length > 0) yield this.#items.shift() as T;
        else if (this.#ending?.error) throw this.#ending.error;
        else if (this.#ending) return;
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
    } finally {
      this.cancel();
    }
  }
}
