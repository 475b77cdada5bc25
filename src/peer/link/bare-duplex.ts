type Listener = (value?: unknown) => void;

/**
 * Takes the place of streamx in the browser build. simple-peer extends its `Duplex`, but Hopcache
 * only listens to events and calls `send`, so the stream would add 7 kB and a queue for nothing.
 */
export abstract class Duplex {
  destroyed = false;
  readonly _readableState = { ended: true };
  readonly #listeners = new Map<string, Set<Listener>>();

  abstract _destroy(done: () => void): void;

  on(event: string, listener: Listener): this {
    this.#listeners.set(event, (this.#listeners.get(event) ?? new Set()).add(listener));
    return this;
  }

  once(event: string, listener: Listener): this {
    const wrapped: Listener = (value) => {
      this.removeListener(event, wrapped);
      listener(value);
    };
    return this.on(event, wrapped);
  }

  removeListener(event: string, listener: Listener): void {
    this.#listeners.get(event)?.delete(listener);
  }

  emit(event: string, value?: unknown): void {
    for (const listener of this.#listeners.get(event) ?? []) listener(value);
  }

  push(data: unknown): void {
    this.emit('data', data);
  }

  end(): void {
    queueMicrotask(() => this.destroy());
  }

  destroy(): void {
    if (this.destroyed) return;
    this._destroy(() => undefined);
    this.destroyed = true;
    this.emit('close');
  }
}
