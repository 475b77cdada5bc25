import { tellWorker } from '../api/registration.ts';

/** Signalling usually reports a change sooner; these waits bound the time when it does not. */
const POLL_MS = { up: 60_000, down: 5000 };

/** Has the worker ask the origin now and then, which finds both new catalogues and a lost uplink. */
export class UplinkWatch {
  /** Undefined until the worker has said. */
  isUp: boolean | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  check(): void {
    tellWorker({ hopcache: 'check' });
    this.#checkLater();
  }

  /** Returns whether that is news. */
  note(up: boolean): boolean {
    if (up === this.isUp) return false;
    this.isUp = up;
    this.#checkLater();
    return true;
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #checkLater(): void {
    this.stop();
    const waitMs = POLL_MS[this.isUp ? 'up' : 'down'];
    // Jittered, so that a crowd does not ask at once.
    this.#timer = setTimeout(() => this.check(), waitMs * (0.75 + Math.random() / 2));
  }
}
