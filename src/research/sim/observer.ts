import type { Found } from '../../core/terminal/boundary.ts';
import type { Packet } from '../../core/terminal/packet.ts';

/** A request that has ended. */
export interface Outcome {
  node: number;
  key: string;
  startedAt: number;
  tookMs: number;
  /** Absent if it failed. */
  found: Found | undefined;
  /** The node that answered. */
  from: number | undefined;
  /** Whether the origin had a newer version by then. */
  isStale: boolean;
  /** Phones only: whether it had no link when it asked. */
  wasUnlinked?: boolean;
}

/** What a visitor does with the page. `reloaded` is an unlocking that finds it discarded. */
export type Look = 'arrived' | 'locked' | 'unlocked' | 'reloaded' | 'left';

/** Hears what happens in a run, as it happens. Nodes are numbered from 0, and gateways come last. */
export interface Observer {
  requested?(node: number, key: string): void;
  answered?(outcome: Outcome): void;
  /** One transmission. A radio's broadcast has no `to`. */
  sent?(node: number, to: number | undefined, packet: Packet, bytes: number): void;
  /** It did not reach `to`: a collision, a full queue, or a neighbour that has gone. */
  lost?(node: number, to: number | undefined, packet: Packet): void;
  fetched?(node: number, key: string): void;
  /** Phones only: the origin has sent this much of a document, whether or not it was used. */
  downloaded?(node: number, bytes: number, askedAt: number): void;
  /** Phones only: the origin has sent a whole catalogue. */
  listed?(node: number, bytes: number): void;
  /** Phones only. */
  looked?(node: number, event: Look): void;
  /** Phones only: a staff phone has posted an announcement. They are numbered from 0. */
  posted?(node: number, announcement: number): void;
  informed?(node: number, announcement: number): void;
  cached?(node: number, key: string, isHeld: boolean): void;
  /** Overlay only. */
  linked?(a: number, b: number, up: boolean): void;
  /** With `linkByRange`: two nodes have come into range, or left it. */
  met?(a: number, b: number, inRange: boolean): void;
  /** A scheme's own word for what it did, such as `redirect`. */
  traced?(node: number, event: string, key: string): void;
}

type Hearer = (a: unknown, b: unknown, c: unknown, d: unknown) => void;

/** One observer that tells them all. An event that nobody listens for costs an empty call. */
export function combine(observers: readonly Observer[]): Required<Observer> {
  const all = (event: keyof Observer): ((...values: unknown[]) => void) =>
    observers
      .flatMap((observer) => (observer[event] as Hearer | undefined)?.bind(observer) ?? [])
      .reduce<Hearer | undefined>(both, undefined) ?? ((): void => {});
  return {
    requested: all('requested'),
    answered: all('answered'),
    sent: all('sent'),
    lost: all('lost'),
    fetched: all('fetched'),
    downloaded: all('downloaded'),
    listed: all('listed'),
    looked: all('looked'),
    posted: all('posted'),
    informed: all('informed'),
    cached: all('cached'),
    linked: all('linked'),
    met: all('met'),
    traced: all('traced'),
  };
}

function both(first: Hearer | undefined, second: Hearer): Hearer {
  if (!first) return second;
  return (a, b, c, d) => {
    first(a, b, c, d);
    second(a, b, c, d);
  };
}
