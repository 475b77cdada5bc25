import type { Reach } from '../../../peer/overlay/reach.ts';
import type { Bulletins } from './bulletins.ts';

export type { Reach };

/** Why Hopcache cannot run in this page. The site then works as it would without it. */
export type Unavailable =
  | 'insecure-context'
  | 'no-service-worker'
  | 'no-storage'
  | 'no-ed25519'
  | 'no-webrtc'
  | 'removed'
  | 'other-worker'
  | 'failed';

export interface PageSource {
  /** As `detail` in the `Cache-Status` header. */
  detail: 'local' | 'peer' | 'origin' | 'relay' | 'stale';
  /** Links crossed; 0 for this browser's store or the origin. */
  hops: number;
  /** Time since the origin last vouched for the copy. */
  ageMs: number;
  /** It is a live site's public copy, in place of the visitor's own page. */
  isPublic?: true;
}

/**
 * Whether this browser fetches from the origin for others. `ask`: its connection is metered or
 * saves data, and the visitor has not chosen. `spent`: today's allowance is used up.
 */
export type Relaying = 'on' | 'off' | 'ask' | 'spent';

export interface Status {
  /** This terminal's name in the mesh; empty while it is not running. */
  id: string;
  neighbours: string[];
  /** Whether the origin answered when last asked. */
  uplink: boolean;
  /** Whether a signalling server is connected. */
  signaling: boolean;
  reach: Reach;
  /** Connections to other phones that are ready to open with no server, after a lock or a reload. */
  dormantLinks: number;
  relaying: Relaying;
  stored: { documents: number; bytes: number; budgetBytes: number };
  /** The visitor's switch. When off, no link is opened and nothing is sent. */
  sharing: boolean;
  /** Whether this tab holds the links. */
  leader: boolean;
  /** In the tab that is next to lead: the standby links that it has ready. */
  standbyLinks: number;
  scheme: string;
  /** The number of the newest catalogue known. */
  catalogue: number;
  /** Some paths at which the host serves other bytes than were signed. They are shown, not shared. */
  rewritten: string[];
  /** Where this page came from; null for the offline page and for pages that are not shared. */
  page: PageSource | null;
  unavailable: Unavailable | null;
}

/** How much of some part of the site this browser has. */
export interface Holding {
  /** Whether every pattern asked about is pinned. */
  isPinned: boolean;
  documents: number;
  bytes: number;
  totalDocuments: number;
  totalBytes: number;
  /** Whether the store has room for all of it, beside what else is pinned. */
  fits: boolean;
}

export interface Update {
  catalogue: number;
  /** Paths from the site's root: those that are new or different, and those that have gone. */
  changed: string[];
  removed: string[];
}

export interface Arrival {
  /** From the site's root. */
  path: string;
}

export interface HopcacheEventMap {
  /** `status()` may give a new answer. */
  change: Event;
  /** A newer catalogue has taken effect. */
  update: CustomEvent<Update>;
  /** `bulletins()` may give a new answer. */
  bulletins: Event;
  /** A document that this browser asked for in vain is now in its store. */
  arrived: CustomEvent<Arrival>;
}

/** `window.hopcache`. */
export interface Hopcache extends EventTarget, Bulletins {
  addEventListener<K extends keyof HopcacheEventMap>(
    type: K,
    listener: (event: HopcacheEventMap[K]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(...given: Parameters<EventTarget['addEventListener']>): void;
  removeEventListener<K extends keyof HopcacheEventMap>(
    type: K,
    listener: (event: HopcacheEventMap[K]) => void,
    options?: boolean | EventListenerOptions,
  ): void;
  removeEventListener(...given: Parameters<EventTarget['removeEventListener']>): void;

  /**
   * Resolves when the worker controls the page and the terminal runs. Where Hopcache cannot run it
   * resolves too, and `status().unavailable` says why.
   */
  readonly ready: Promise<void>;
  status(): Promise<Status>;
  /** The visitor's choice, kept across visits and shared by their tabs. */
  setSharing(on: boolean): Promise<void>;
  /** The visitor's choice of whether to fetch from the origin for others. It is kept likewise. */
  setRelaying(on: boolean): Promise<void>;

  /**
   * Has this browser fetch documents in the background, follow their corrections and never evict
   * them, across visits. A pattern is a path from the site's root, and may end in `*`. It resolves
   * at once: `holding` tells the progress.
   */
  pin(patterns: string[]): Promise<void>;
  unpin(patterns: string[]): Promise<void>;
  holding(patterns: string[]): Promise<Holding>;

  /**
   * Pairing with no server. One phone shows its `invite`; the other gives that to `join`, and shows
   * the reply; the first gives that to `accept`, which resolves once the two are linked. Each rejects
   * with an error that has a `code`, and a `message` to show.
   */
  invite(): Promise<string>;
  join(invite: string): Promise<string>;
  accept(reply: string): Promise<void>;
}

declare global {
  interface Window {
    hopcache: Hopcache;
  }
}
