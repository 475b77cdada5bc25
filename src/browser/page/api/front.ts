import { isOwn } from '../own/listeners.ts';
import { isControlled, siteLoaded } from '../turn.ts';
import type { Hopcache, Status } from './types.ts';

export type Calls = Omit<Hopcache, keyof EventTarget>;
type Method = Exclude<keyof Calls, 'ready' | 'status'>;
type Listening = Parameters<EventTarget['addEventListener']>;

const METHODS: Record<Method, 0> = {
  setSharing: 0,
  setRelaying: 0,
  pin: 0,
  unpin: 0,
  holding: 0,
  bulletins: 0,
  staff: 0,
  enrol: 0,
  publish: 0,
  retract: 0,
  unsentRetractions: 0,
  invite: 0,
  join: 0,
  accept: 0,
};

export const COULD_NOT_START = 'Hopcache could not start, and the site works without it.';

export const notRunning = (): Status => ({
  id: '',
  neighbours: [],
  uplink: false,
  signaling: false,
  reach: { seen: 0, unreachable: 0, hasCandidate: null },
  dormantLinks: 0,
  relaying: 'off',
  stored: { documents: 0, bytes: 0, budgetBytes: 0 },
  catalogue: 0,
  rewritten: [],
  sharing: false,
  leader: false,
  standbyLinks: 0,
  scheme: '',
  page: null,
  unavailable: 'failed',
});

/**
 * `window.hopcache` is there for the site's first script, and yet the site waits for none of its code.
 * That loads at the first call, or once the site has loaded, or at once if the worker has it.
 */
export class Front {
  readonly hopcache = new EventTarget() as Hopcache;
  /** The page's address before any of the site's scripts changed it. */
  readonly openedAt = new URL(location.href);
  readonly root: URL;
  /** The first page's, until it is left. */
  #listeners: Listening[] | undefined = [];

  constructor(root: URL, load: () => Promise<Calls>) {
    this.root = root;
    let begin = (): void => undefined;
    const loading = new Promise<void>((resolve) => (begin = resolve)).then(load);
    const client = (): Promise<Calls> => (begin(), loading);
    const unavailable = (): never => {
      const message = 'Sharing cannot run in this page: failed.';
      throw Object.assign(new Error(message), { code: 'unavailable' });
    };
    const { hopcache } = this;
    const listen = hopcache.addEventListener.bind(hopcache) as EventTarget['addEventListener'];
    const forward = (name: Method): [Method, unknown] => [
      name,
      (...given: unknown[]) =>
        client().then((calls) => Reflect.apply(calls[name], calls, given), unavailable),
    ];
    Object.assign(hopcache, Object.fromEntries((Object.keys(METHODS) as Method[]).map(forward)), {
      ready: loading.then(
        ({ ready }) => ready,
        (error: unknown) => console.warn(COULD_NOT_START, error),
      ),
      status: () => client().then((calls) => calls.status(), notRunning),
      addEventListener: (...given: Listening) => {
        if (given[1] && !isOwn(given[1])) this.#listeners?.push(given);
        listen(...given);
      },
    });
    if (isControlled()) begin();
    else void siteLoaded().then(begin);
  }

  /** The page that this tab began with has been left, and hears no more. */
  dropListeners(): void {
    for (const given of this.#listeners ?? []) this.hopcache.removeEventListener(...given);
    this.#listeners = undefined;
  }
}
