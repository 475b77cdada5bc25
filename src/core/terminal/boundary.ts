import type { Copy, Entry } from '../document.ts';
import type { Address, Packet, TerminalId, Want } from './packet.ts';
import type { Router, RouterParts } from './router.ts';
import type { Found, PrefetchLog, Scheme } from './scheme.ts';
import type { SiteIndex } from '../catalogue/site-index.ts';

export type { Found, PrefetchLog };

export interface TerminalConfig {
  id: TerminalId;
  scheme: Scheme;
  /** Uniform in [0, 1). Seeded in the simulator; unguessable among strangers. */
  random: () => number;
  budgetBytes: number;
  /** No packet goes further than this from its source. */
  hopLimit: number;
  /** A generous time for a small packet to cross one link. Schemes derive their waits from it. */
  hopMs: number;
  /** Every request ends within this time. */
  timeoutMs: number;
  /** The gateway address that this terminal answers for while it has an uplink. Default `@`. */
  gatewayAddress?: Address;
  /** The gateways that can fetch a document. Default `@` for all. */
  gatewayFor?: (key: string) => Address;
  /** What the visitor wants kept. It is admitted and never evicted, whatever the scheme says. */
  isPinned?: (key: string) => boolean;
  /** What the visitor has lately asked for in vain. A scheme may fetch it when a holder appears. */
  missed?: () => readonly string[];
  /** Without one, a cap on prefetch starts afresh with the terminal. */
  prefetchLog?: PrefetchLog;
  /** Whether neighbours are links that tell of their coming and going, or a radio. Default links. */
  hasLinks?: boolean;
  /** Whether all packets compete for one radio channel, which needless route replies can choke. */
  isChannelShared?: boolean;
  /** In place of the product's own routing. */
  router?: (parts: RouterParts) => Router;
}

export type Input =
  /** Comes first, with what the store holds. */
  | { type: 'start'; entries: readonly Entry[] }
  | { type: 'request'; request: number; key: string; want: Want }
  /** The driver has checked its shape, and that a copy in it is of the current version. */
  | { type: 'packet'; packet: Packet }
  /** A `send` effect failed. */
  | { type: 'undelivered'; to: TerminalId; packet: Packet }
  /** Only where links exist. A radio gives no such notice. */
  | { type: 'link'; neighbour: TerminalId; up: boolean }
  /** The first block of a copy is on its way. It is repeated well within `ARRIVING_MS`. */
  | { type: 'arriving'; key: string; neighbour: TerminalId; isMoving: boolean }
  /** A document from that neighbour broke off after its first block. */
  | { type: 'stalled'; neighbour: TerminalId }
  /**
   * `up`: the origin answers. Unless `willRelay` is false, the terminal is then a gateway for others.
   * A metered uplink costs its owner money, so a scheme spends it on nothing unasked.
   */
  | { type: 'uplink'; up: boolean; willRelay?: boolean; isMetered?: boolean }
  /** The first catalogue, or a newer one. What it supersedes has been declared `invalid`. */
  | { type: 'catalogue'; catalogue: SiteIndex }
  /** The end of a `fetch` effect. No copy means that it failed. */
  | { type: 'fetched'; key: string; copy: Copy | undefined }
  /** The service worker served a stored document by itself. */
  | { type: 'used'; key: string }
  /** The service worker stored a document from the origin by itself. */
  | { type: 'obtained'; copy: Copy }
  /** The stored document is superseded, or its bytes are gone. */
  | { type: 'invalid'; key: string; version: string }
  /** The origin vouched for the stored document again. */
  | { type: 'renewed'; key: string; ageMs: number; ttlMs: number }
  /** `wakeAt` has come. */
  | { type: 'wake' };

export type Effect =
  | { type: 'send'; to: TerminalId; packet: Packet }
  /** To every neighbour. Over links, those in the packet's path can be left out. */
  | { type: 'broadcast'; packet: Packet }
  /** Store the copy's body, if it has one, and the entry. */
  | { type: 'write'; entry: Entry; copy: Copy }
  /** The entry's statistics changed; worth saving, but not urgently. */
  | { type: 'update'; entry: Entry }
  | { type: 'remove'; key: string; version: string }
  /** Ask the origin, and answer with `fetched`. It is a gateway's work, or else this terminal's need. */
  | { type: 'fetch'; key: string; isAsGateway: boolean; isBackground?: true }
  /** Somebody is now waiting for a document that is being fetched in the background. */
  | { type: 'hurry'; key: string }
  /** A holder has answered, and the document should follow. */
  | { type: 'promise'; request: number }
  /** Exactly one for each request. */
  | { type: 'respond'; request: number; found: Found | undefined }
  /** Close that link, and make no other to its far end for a while. It has delivered nothing. */
  | { type: 'drop'; neighbour: TerminalId }
  /** For metrics and pictures, such as `redirect` or `prefetch`. */
  | { type: 'trace'; event: string; key: string };
