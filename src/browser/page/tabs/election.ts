import { HIDDEN_LOCK, isLeaderHidden, leaderLock } from '../../bridge/protocol.ts';
import { onTabEvent } from '../own/events.ts';

/** Seconds that a leader may leave questions unanswered. The deputy, which has links ready, goes first. */
const DEPUTY_PATIENCE = 5;
const OTHERS_PATIENCE = 10;
/** For a hidden leader, which is more likely suspended than busy. */
const HIDDEN_PATIENCE_MS = 400;
/** A visible tab asks the leader to speak once a second. */
const WATCHED_MS = 2500;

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
  readonly #root: URL;
  readonly #lock: string;
  readonly #roles: Roles;
  #candidacy = new AbortController();
  #unanswered = 0;
  #hasRetired = false;
  #isLeading = false;
  #askedAt = -Infinity;

  constructor(root: URL, roles: Roles) {
    this.#root = root;
    this.#lock = leaderLock(root);
    this.#roles = roles;
    // Neighbours learn at once that this page has gone, and the back-forward cache can keep it.
    onTabEvent('pagehide', () => this.#candidacy.abort());
    onTabEvent('pageshow', ({ persisted }) => persisted && this.stand());
    // With no visible tab to take over, a leader keeps its connections for when it wakes.
    onTabEvent('freeze', () => {
      if (!this.#isLeading || performance.now() - this.#askedAt < WATCHED_MS)
        this.#candidacy.abort();
    });
    onTabEvent('resume', () => this.#candidacy.signal.aborted && this.stand());
  }

  /** Another tab has asked this one, as the leader, to speak. */
  asked(): void {
    this.#askedAt = performance.now();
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
    this.#isLeading = false;
    holdWhileHidden(signal);

    const seek = (options: LockOptions): void => {
      let isMine = false;
      const lead = async (): Promise<void> => {
        if (signal.aborted || (waiting.signal.aborted && !options.steal)) return;
        this.#isLeading = isMine = true;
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
    const steal = (): void => {
      stopWaiting();
      seek({ steal: true });
    };
    const stealIfSuspended = async (): Promise<void> => {
      const isSilent = (): boolean => this.#unanswered > 0 && !waiting.signal.aborted;
      if (isSilent() && (await isLeaderHidden(this.#root)) && isSilent()) steal();
    };
    const watch = (): void => {
      // With every tab hidden, nobody is waiting for the mesh.
      if (document.hidden) return;
      if (this.#unanswered++ >= patience) return steal();
      this.#roles.ask();
      setTimeout(() => void stealIfSuspended(), HIDDEN_PATIENCE_MS);
    };
    const timer = setInterval(watch, 1000);
    onTabEvent('visibilitychange', watch, { signal: waiting.signal });
    waiting.signal.addEventListener('abort', () => clearInterval(timer));
    watch();
  }
}

function holdWhileHidden(signal: AbortSignal): void {
  let hiding = new AbortController();
  const update = (): void => {
    hiding.abort();
    if (!document.hidden || signal.aborted) return;
    const { signal: shown } = (hiding = new AbortController());
    navigator.locks
      .request(HIDDEN_LOCK, { mode: 'shared' }, () => aborted(shown))
      .catch(() => undefined);
  };
  onTabEvent('visibilitychange', update, { signal });
  signal.addEventListener('abort', update);
  update();
}

const aborted = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) =>
    signal.aborted ? resolve(0) : signal.addEventListener('abort', resolve),
  );
