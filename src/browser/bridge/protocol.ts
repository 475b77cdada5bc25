import type { Copy } from '../../core/document.ts';
import type { Want } from '../../core/terminal/packet.ts';
import type { Bytes } from '../../content/bytes.ts';
import type { Verifier } from '../../content/keys.ts';
import type { SealedRecord } from '../../content/seal.ts';
import type { ByteCounts } from '../../peer/signaling/protocol.ts';
import type { SiteConfig } from '../../content/site-config.ts';

/** What the worker and a site's tabs say to each other. They share an origin, and trust each other. */

/** Where a response came from, as in its `Cache-Status` header. */
export interface Provenance {
  detail: 'local' | 'peer' | 'origin' | 'relay' | 'stale';
  /** Links crossed; 0 for this browser's store or the origin. */
  hops: number;
  /** Time since the origin last vouched for the copy. */
  ageMs: number;
  /** It is a live site's public copy, in place of the visitor's own page. */
  isPublic?: true;
}

/** The provenance of a page, and which version it is. */
export interface Shown extends Provenance {
  etag?: string | undefined;
}

/** By `postMessage`, which starts a worker that has stopped. */
export type ToWorker =
  /** With a port for the `Welcome`. */
  | { hopcache: 'hello' }
  /** Keep what the page loaded before it had a worker. */
  | { hopcache: 'adopt'; urls: string[] }
  /** With a port. A worker that `isStaged` answers once it has tried to get all of its files and catalogue. */
  | { hopcache: 'complete' }
  /** With a port. Get the files that the mesh may need in an outage. */
  | { hopcache: 'keep-early' }
  /** A script has shown this address, so keep the page that a link to it would load. */
  | { hopcache: 'visited'; url: string }
  /** With a port, for the links to pages that the neighbours have. */
  | { hopcache: 'nearby' }
  /** Keep a recording that has been played to its end. */
  | { hopcache: 'played'; url: string }
  /** From the leader, with the port that searches go over. It holds `sessionLock(id)` while it lives. */
  | {
      hopcache: 'lead';
      id: string;
      neighbours: number;
      dormant: number;
      uplink: boolean | undefined;
    }
  /** To a new worker that is kept waiting. */
  | { hopcache: 'take-over' }
  /** With a port, which is answered once the worker has the catalogue that is stored. */
  | { hopcache: 'load-catalogue' }
  /** From a page with no Ed25519, with a port for the verdict. */
  | { hopcache: 'verify'; signed: Parameters<Verifier> }
  /** The store has changed while it has superseded copies. It has this much room left for them. */
  | { hopcache: 'settle'; roomBytes: number }
  /** Ask the origin for its catalogue. */
  | { hopcache: 'check' };

export type Welcome =
  | { config: SiteConfig; budgetBytes: number; page: Shown | null; isStaged?: true }
  | { unavailable: 'no-storage' | 'no-ed25519' | 'removed' };

export interface Find {
  type: 'find';
  id: number;
  key: string;
  /** Of a sealed document, any version may do. */
  version: string | undefined;
  want: Want;
  /** The worker's `uplink` notice comes by another channel, and may come after this. */
  isOriginDown: boolean;
  /** The blocks from `first` to before `end`, or to the last. */
  first: number;
  end: number | undefined;
  /** No block from this one on is sent until `more` says so. */
  upTo: number;
  /** The answer may replace the leader's own page, so `found` waits until it is sent and stored. */
  isNavigation: boolean;
  /** Of a listed document. */
  size?: number | undefined;
  /** What may wait behind other searches: a picture, by its URL, or a request that nobody waits for. */
  picture?: string | undefined;
  isBackground?: boolean | undefined;
}

/** The origin's, which the leader remembers and gives back to the next worker. */
interface Latency {
  type: 'latency';
  ms: number;
}

export type ToLeader =
  Find | Latency | { type: 'more'; id: number; upTo: number } | { type: 'cancel'; id: number };

export interface Finding extends Provenance {
  ttlMs: number;
  via: string | undefined;
  /** Where no catalogue lists it. */
  record?: SealedRecord | undefined;
}

export type FromLeader =
  | { type: 'neighbours'; count: number; dormant: number }
  /** What the neighbours hold fresh between them, if they have all said. */
  | { type: 'nearby'; listing: Bytes | undefined }
  | Latency
  | { type: 'storing'; key: string }
  | { type: 'promise'; id: number }
  /** Blocks come in order, from `first` on. `found` comes once, as a rule with the first of them. */
  | { type: 'part'; id: number; block?: Bytes; found?: Finding | undefined }
  /** The leader is at work on it, however long its next message takes. */
  | { type: 'alive'; id: number }
  /** Nothing was found, or no more blocks will come. */
  | { type: 'failed'; id: number };

/** On the site's `BroadcastChannel`, so that a leader that is just starting misses none. */
export type Notice =
  | { type: 'worker-started' }
  /** Another catalogue has been stored, or the origin has vouched for that one again. */
  | { type: 'catalogue'; number: number; vouchedAt?: number; confirmedAt?: number }
  | { type: 'uplink'; up: boolean }
  | { type: 'used'; keys: string[] }
  /** A listed document could not be had. */
  | { type: 'missed'; key: string }
  /** These were held back until all of them were here, and now have their new versions. */
  | { type: 'changed-over'; paths: string[] }
  | { type: 'obtained'; copy: Copy; sealed?: SealedRecord | undefined }
  | { type: 'served'; bytes: ByteCounts }
  /** The origin serves something other than what was signed at these paths. */
  | { type: 'rewritten'; paths: string[] }
  | { type: 'invalid'; key: string; version: string };

/** On a page's request that no visitor is waiting for, so that its failure is not remembered. */
export const BACKGROUND_HEADER = 'hopcache-background';

export const noticeChannel = (root: URL): BroadcastChannel =>
  new BroadcastChannel(`hopcache notices ${root.pathname}`);

export const leaderLock = (root: URL): string => `hopcache leader ${root.pathname}`;

/** Every tab that may lead shares this one while it is hidden. */
export const HIDDEN_LOCK = 'hopcache hidden';

/** A hidden tab may be suspended with no notice, as iOS does at once. */
export async function isLeaderHidden(root: URL): Promise<boolean> {
  const { held = [] } = await navigator.locks.query().catch(() => ({ held: [] }));
  const leader = held.find(({ name }) => name === leaderLock(root));
  return held.some(({ name, clientId }) => name === HIDDEN_LOCK && clientId === leader?.clientId);
}

export const sessionLock = (id: string): string => `hopcache term ${id}`;
