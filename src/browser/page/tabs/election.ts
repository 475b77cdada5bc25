import { leaderLock } from '../../bridge/protocol.ts';

/** Seconds that a leader may leave questions unanswered. The deputy, which has links ready, goes first. */
const DEPUTY_PATIENCE = 5;
const OTHERS_PATIENCE = 10;

export interface Roles {
  /** Each role lasts until its signal aborts. */
  deputise(signal: AbortSignal): void;
  lead(signal: AbortSignal): Promise<void>;
  /** Asks the leader to speak. Its answer must reach `heard`. */
  ask(): void;
  fail(error: unknown): void;
}

/**
 * Chooses among a site's tabs, by Web Locks, one to lead and one to be next. A leader that freezes
 * without notice keeps its lock, so the others watch it, and take the lock if it stays silent.
 */
export class Election {
  readonly #lock: string;
  readonly #roles: Roles;
  #candidacy = new AbortController();
  #unanswered = 0;
  #hasRetired = false;

  constructor(root: URL, roles: Roles) {
    this.#lock = leaderLock(root);
    this.#roles = roles;
    // Neighbours learn at once that this page has gone, and the back-forward cache can keep it.
    addEventListener('pagehide', () => this.#candidacy.abort());
    addEventListener('pageshow', ({ persisted }) => persisted && this.stand());
    document.addEventListener('freeze', () => this.#candidacy.abort());
    document.addEventListener('resume', () => this.stand());
  }

  heard(): void {
    this.#unanswered = 0;
  }

  /** Gives up any role for good. */
  retire(): void {
    this.#hasRetired = true;
    this.#candidacy.abort();
  }

  /** Gives up any role, and joins the end of the queue. */
  stand(): void {
    this.#candidacy.abort();
    if (this.#hasRetired) return;
    const candidacy = (this.#candidacy = new AbortController());
    const { signal } = candidacy;
    const waiting = new AbortController();
    const stopWaiting = (): void => waiting.abort();
    signal.addEventListener('abort', stopWaiting);
    let patience = OTHERS_PATIENCE;

    const seek = (options: LockOptions): void => {
      let isMine = false;
      const lead = async (): Promise<void> => {
        if (signal.aborted || (waiting.signal.aborted && !options.steal)) return;
        isMine = true;
        const leading = this.#roles.lead(signal);
        stopWaiting();
        await Promise.all([leading, aborted(signal)]);
      };
      navigator.locks.request(this.#lock, options, lead).catch((error: unknown) => {
        if (signal.aborted || (!isMine && waiting.signal.aborted)) return;
        // This tab was the silent one, and another has taken the lock.
        if ((error as Error).name === 'AbortError') return this.stand();
        candidacy.abort();
        this.#roles.fail(error);
      });
    };

    const deputise = (): Promise<unknown> => {
      patience = DEPUTY_PATIENCE;
      this.#roles.deputise(signal);
      seek({ signal: waiting.signal });
      return aborted(waiting.signal);
    };
    navigator.locks
      .request(`${this.#lock} deputy`, { signal: waiting.signal }, deputise)
      .catch((error: unknown) => waiting.signal.aborted || this.#roles.fail(error));

    this.#unanswered = 0;
    const watch = setInterval(() => {
      // With every tab hidden, nobody is waiting for the mesh.
      if (document.hidden) return;
      if (this.#unanswered++ < patience) return this.#roles.ask();
      stopWaiting();
      seek({ steal: true });
    }, 1000);
    waiting.signal.addEventListener('abort', () => clearInterval(watch));
  }
}

const aborted = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) =>
    signal.aborted ? resolve(0) : signal.addEventListener('abort', resolve),
  );
