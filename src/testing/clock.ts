import type { BrowserContext } from '@playwright/test';
import { settleIn } from './device.ts';

/** Runs in a page or a worker. Timers keep their pace, as they do when a phone's clock is set. */
function setClockAhead(aheadMs: number): void {
  const scope = globalThis as { hopcacheTestAheadMs?: number };
  const isShifted = scope.hopcacheTestAheadMs !== undefined;
  scope.hopcacheTestAheadMs = aheadMs;
  if (isShifted) return;
  const Right = Date;
  const now = (): number => Right.now() + (scope.hopcacheTestAheadMs ?? 0);
  globalThis.Date = new Proxy(Right, {
    get: (target, name) => (name === 'now' ? now : Reflect.get(target, name)),
    construct: (target, given, kind) =>
      Reflect.construct(target, given.length > 0 ? given : [now()], kind),
  });
}

/** One visitor's wall clock. Playwright's own does not reach service workers. */
export class Clock {
  #aheadMs = 0;
  #context: BrowserContext | undefined;

  async govern(context: BrowserContext): Promise<void> {
    this.#context = context;
    context.on('serviceworker', (worker) => {
      if (this.#aheadMs !== 0) worker.evaluate(setClockAhead, this.#aheadMs).catch(() => undefined);
    });
    if (this.#aheadMs !== 0) await this.move(0);
  }

  async move(seconds: number): Promise<void> {
    if (!Number.isFinite(seconds)) throw new RangeError(`A clock cannot move by ${seconds} s.`);
    const aheadMs = (this.#aheadMs += 1000 * seconds);
    const context = this.#context as BrowserContext;
    // It fails for a visitor who has left, and a page or worker that goes away needs no clock.
    await settleIn(context, [
      context.addInitScript(setClockAhead, aheadMs),
      ...context.serviceWorkers().map((worker) => worker.evaluate(setClockAhead, aheadMs)),
      ...context
        .pages()
        .flatMap((page) => page.frames())
        .map((frame) => frame.evaluate(setClockAhead, aheadMs)),
    ]);
  }
}
