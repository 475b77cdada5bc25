import type { Post } from '../../content/staff/bulletin.ts';
import { TokenBucket } from '../../core/limits/token-bucket.ts';
import type { Link } from '../link/link.ts';
import type { Peer } from '../peer.ts';
import type { LinkProtocol } from '../protocols/table.ts';
import { BEAT_MS, MAX_PULSE_POSTS, PULSE_HASH_CHARS, type Pulse } from './pulse.ts';

/** A seed says this on each of its links, to be sent pulses. */
export const FROM_SEED = 'seed';
const SETTLE_MS = 1500;
/** Pulses sent ahead of their beat, for a change. */
const EARLY = { burst: 5, perSecond: 1 / 15 };
/** Anyone can say that it is a seed. */
const MAX_TOLD = 4;

export interface PulseHost {
  root: URL;
  peer(): Peer;
  posts(): Post[];
  /** What only the host knows. */
  more(): Partial<Pulse>;
}

/** Tells the signalling server and any linked seed how this terminal is doing. */
export class PulseSender implements LinkProtocol {
  readonly handlers: LinkProtocol['handlers'] = {
    pulse: (link, { body }) => this.receive(link, body),
  };
  /** The neighbours that say they are seeds. */
  readonly seeds = new Set<Link>();
  readonly totals = { peerBytes: 0, originBytes: 0, failed: 0 };
  readonly #host: PulseHost;
  readonly #early = new TokenBucket(EARLY.burst, EARLY.perSecond);
  readonly #beat = setInterval(() => this.#send(true), BEAT_MS);
  #timer: ReturnType<typeof setTimeout> | undefined;
  #last = '';

  constructor(host: PulseHost) {
    this.#host = host;
  }

  receive(link: Link, body: unknown): void {
    if (body !== FROM_SEED) return;
    this.seeds.add(link);
    this.soon();
  }

  down(link: Link): void {
    this.seeds.delete(link);
  }

  /** Something may have changed. */
  soon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#send(false);
    }, SETTLE_MS);
  }

  stop(): void {
    clearInterval(this.#beat);
    clearTimeout(this.#timer);
  }

  #send(isBeat: boolean): void {
    const peer = this.#host.peer();
    const { hasSignaling } = peer.overlay;
    if (!peer.isSharing || (!hasSignaling && this.seeds.size === 0)) return void (this.#last = '');
    const pulse = this.read();
    // Bytes change all the time, and wait for the beat.
    const state = JSON.stringify([
      hasSignaling,
      { ...pulse, peerBytes: pulse.peerBytes > 0, originBytes: 0 },
    ]);
    if (!isBeat && (state === this.#last || !this.#early.spend(performance.now()))) return;
    this.#last = state;
    peer.overlay.report({}, pulse);
    for (const link of [...this.seeds].slice(0, MAX_TOLD))
      link.outbox.send({ type: 'pulse', body: pulse });
  }

  read(): Pulse {
    const { root, posts, more } = this.#host;
    const { driver, overlay, hasUplink, index } = this.#host.peer();
    const { unreachable, hasCandidate } = overlay.reach;
    const essentials = [...(index?.essentials.values() ?? [])];
    return {
      root: root.href.slice(0, 256),
      links: Math.max(0, driver.links.size - this.seeds.size),
      seeds: this.seeds.size,
      trouble: hasCandidate === false ? 'no-address' : unreachable > 0 ? 'unreachable' : undefined,
      uplink: hasUplink !== false,
      catalogue: index?.number ?? 0,
      hasEssentials:
        essentials.length > 0
          ? essentials.every(
              ({ key, version }) => driver.cache.entries.get(key)?.version === version,
            )
          : undefined,
      posts: newestOf(posts()).map(({ hash, signed }) => [
        hash.slice(0, PULSE_HASH_CHARS),
        signed.content.signedAt,
      ]),
      ...this.totals,
      ...more(),
    };
  }
}

export const newestOf = (posts: Post[]): Post[] =>
  [...posts]
    .sort((a, b) => b.signed.content.signedAt - a.signed.content.signedAt)
    .slice(0, MAX_PULSE_POSTS);
