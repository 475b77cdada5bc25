import type { Source } from './source.ts';

/** Sources that are tried side by side. The first to deliver wins, and later ones are closed. */
export class Race {
  winner: Source | undefined;
  readonly #attempts: Promise<void>[] = [];
  #isOver = false;
  #onWin: () => void = () => undefined;
  readonly #won = new Promise<void>((resolve) => (this.#onWin = resolve));

  /** Resolves when this attempt has ended, whether or not it won. */
  enter(attempt: Promise<Source | undefined> | Source): Promise<void> {
    const ended = Promise.resolve(attempt).then((source) => {
      if (!source) return;
      if (this.winner || this.#isOver) return void source.blocks.return(undefined);
      this.winner = source;
      this.#onWin();
    });
    this.#attempts.push(ended);
    return ended;
  }

  /** Resolves when every attempt so far has ended. */
  get exhausted(): Promise<unknown> {
    return Promise.all(this.#attempts);
  }

  /** Takes no winner from now on. */
  end(): Source | undefined {
    this.#isOver = true;
    return this.winner;
  }

  /** Waits for a winner, but only until `event`, and for at most `ms`. */
  async wait(event: Promise<unknown>, ms?: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise((resolve) => {
      if (ms !== undefined) timer = setTimeout(resolve, ms);
    });
    await Promise.race([this.#won, event, timeout]);
    clearTimeout(timer);
  }
}
