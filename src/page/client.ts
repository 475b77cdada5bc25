import { leaderLock } from '../mesh/bridge-protocol.ts';
import type { Hopcache, PageSource, Status, Unavailable } from './api.ts';
import { Preferences } from './preferences.ts';
import { adoptLoaded, greet, meetWorker, type Greeting } from './registration.ts';
import type { Term, TermStatus } from './term.ts';

/** Between a site's tabs. */
type TabMessage =
  { type: 'ask' } | { type: 'status'; status: TermStatus } | { type: 'sharing'; on: boolean };

type Setup = Extract<Greeting, { config: unknown }>;

const NOT_RUNNING: TermStatus = {
  id: '',
  neighbours: [],
  uplink: false,
  signaling: false,
  stored: { documents: 0, bytes: 0, budgetBytes: 0 },
  catalogue: 0,
};

/** `window.hopcache`. Every tab waits to lead, and meanwhile reports what the leader says. */
export class Client extends EventTarget implements Hopcache {
  #onReady: () => void = () => undefined;
  readonly ready = new Promise<void>((resolve) => (this.#onReady = resolve));
  readonly #root: URL;
  readonly #preferences: Preferences;
  #tabs: BroadcastChannel | undefined;
  #setup: Setup | undefined;
  #page: (PageSource & { at: number }) | undefined;
  #unavailable: Unavailable | null = null;
  #sharing: boolean;
  #term: Term | undefined;
  #leaderStatus = NOT_RUNNING;
  /** Aborted to stop leading, or waiting to. */
  #candidacy = new AbortController();

  constructor(root: URL) {
    super();
    this.#root = root;
    this.#preferences = new Preferences(root);
    this.#sharing = this.#preferences.get('sharing') !== 'off';
    this.#start().catch((error: unknown) => this.#fail(error));
  }

  async status(): Promise<Status> {
    const page = this.#page;
    return {
      ...structuredClone(this.#term?.status ?? this.#leaderStatus),
      sharing: this.#sharing,
      leader: this.#term !== undefined,
      scheme: this.#setup?.config.scheme ?? '',
      page: page
        ? { detail: page.detail, hops: page.hops, ageMs: page.ageMs + Date.now() - page.at }
        : null,
      unavailable: this.#unavailable,
    };
  }

  async setSharing(on: boolean): Promise<void> {
    if (typeof on !== 'boolean') throw new TypeError('setSharing takes true or false.');
    this.#applySharing(on);
    this.#post({ type: 'sharing', on });
    this.#preferences.set('sharing', on ? 'on' : 'off');
  }

  async #start(): Promise<void> {
    const wasControlled = isSecureContext && isControlled();
    const greeting = await meetWorker(this.#root);
    if ('unavailable' in greeting) return this.#giveUp(greeting.unavailable);
    this.#setup = greeting;
    if (greeting.page) this.#page = { ...greeting.page, at: Date.now() };
    if (typeof RTCPeerConnection === 'undefined') this.#unavailable = 'no-webrtc';
    if (!wasControlled) adoptLoaded();

    this.#tabs = new BroadcastChannel(`hopcache tabs ${this.#root.pathname}`);
    this.#tabs.onmessage = ({ data }: MessageEvent<TabMessage>) => this.#onTabMessage(data);
    navigator.serviceWorker.addEventListener('controllerchange', () => void this.#onNewWorker());
    // Neighbours learn at once that this page has gone, and the back-forward cache can keep it.
    addEventListener('pagehide', () => this.#candidacy.abort());
    addEventListener('pageshow', ({ persisted }) => persisted && this.#standForLeader());
    this.#standForLeader();
  }

  #standForLeader(): void {
    this.#candidacy.abort();
    const { signal } = (this.#candidacy = new AbortController());
    this.#post({ type: 'ask' });
    navigator.locks
      .request(leaderLock(this.#root), { signal }, () => this.#lead(signal))
      .catch((error: unknown) => signal.aborted || this.#fail(error));
  }

  async #lead(signal: AbortSignal): Promise<void> {
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve));
    const { Term } = await import('./term.ts');
    const report = (): void => {
      if (this.#term) this.#post({ type: 'status', status: this.#term.status });
      this.#changed();
    };
    const term = await Term.begin(this.#root, this.#setup as Setup, this.#preferences, report);
    if (signal.aborted) return term.end();
    signal.addEventListener('abort', () => {
      this.#term = undefined;
      this.#leaderStatus = NOT_RUNNING;
      term.end();
    });
    this.#term = term;
    this.#applySharing(this.#sharing);
    report();
    this.#onReady();
    await ended;
  }

  /** A new key or scheme needs a new terminal. Any other update leaves the links up. */
  async #onNewWorker(): Promise<void> {
    const { controller } = navigator.serviceWorker;
    const welcome = controller && (await greet(controller));
    if (!welcome || 'unavailable' in welcome) return;
    const essence = (setup?: Setup): string => JSON.stringify({ ...setup?.config, precache: null });
    if (essence(welcome) === essence(this.#setup)) return;
    this.#setup = welcome;
    this.#standForLeader();
  }

  #onTabMessage(message: TabMessage): void {
    if (message.type === 'sharing') return this.#applySharing(message.on);
    if (message.type === 'ask') {
      if (this.#term) this.#post({ type: 'status', status: this.#term.status });
      return;
    }
    this.#leaderStatus = message.status;
    this.#changed();
    this.#onReady();
  }

  #applySharing(on: boolean): void {
    this.#sharing = on;
    this.#term?.setSharing(on && !this.#unavailable);
    this.#changed();
  }

  #post(message: TabMessage): void {
    this.#tabs?.postMessage(message);
  }

  #changed(): void {
    this.dispatchEvent(new Event('change'));
  }

  #fail(error: unknown): void {
    console.warn('Hopcache could not start, and the site works without it.', error);
    this.#giveUp('failed');
  }

  #giveUp(unavailable: Unavailable): void {
    this.#unavailable = unavailable;
    this.#changed();
    this.#onReady();
  }
}

/** In a sandboxed frame, even looking throws. */
function isControlled(): boolean {
  try {
    return Boolean(navigator.serviceWorker.controller);
  } catch {
    return false;
  }
}
