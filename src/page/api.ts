/** Why Hopcache cannot run in this page. The site then works as it would without it. */
export type Unavailable =
  'insecure-context' | 'no-service-worker' | 'no-storage' | 'no-ed25519' | 'no-webrtc' | 'failed';

export interface PageSource {
  /** As `detail` in the `Cache-Status` header. */
  detail: 'local' | 'peer' | 'origin' | 'relay' | 'stale';
  /** Links crossed; 0 for this browser's store or the origin. */
  hops: number;
  /** Time since the origin last vouched for the copy. */
  ageMs: number;
}

export interface Status {
  /** This terminal's name in the mesh; empty while it is not running. */
  id: string;
  neighbours: string[];
  /** Whether the origin answered when last asked. */
  uplink: boolean;
  /** Whether a signalling server is connected. */
  signaling: boolean;
  stored: { documents: number; bytes: number; budgetBytes: number };
  /** The visitor's switch. When off, no link is opened and nothing is sent. */
  sharing: boolean;
  /** Whether this tab holds the links. */
  leader: boolean;
  scheme: string;
  /** The number of the newest catalogue known. */
  catalogue: number;
  /** Where this page came from; null for the offline page and for pages that are not shared. */
  page: PageSource | null;
  unavailable: Unavailable | null;
}

/** `window.hopcache`. It fires `change` whenever `status()` may give a new answer. */
export interface Hopcache extends EventTarget {
  /**
   * Resolves when the worker controls the page and the terminal runs. Where Hopcache cannot run it
   * resolves too, and `status().unavailable` says why.
   */
  readonly ready: Promise<void>;
  status(): Promise<Status>;
  /** The visitor's choice, kept across visits and shared by their tabs. */
  setSharing(on: boolean): Promise<void>;
}

declare global {
  interface Window {
    hopcache: Hopcache;
  }
}
