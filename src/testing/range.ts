import type { BrowserContext } from '@playwright/test';

/** What the script below adds to a page. An ICE ufrag names one end of one connection. */
interface RangeWindow {
  hopcacheTestOwns(ufrag: string): Promise<void>;
  hopcacheTestReaches(ufrag: string): Promise<boolean>;
  hopcacheTestCut?(ufrags: string[]): void;
}

/**
 * Runs in the page, before the site's scripts. It works beneath the product, on the browser's own
 * API, so the range holds however two terminals come by each other's descriptions.
 */
function limitConnections(): void {
  if (typeof RTCPeerConnection === 'undefined') return;
  const test = window as unknown as RangeWindow;
  const UFRAG = /^a=ice-ufrag:(\S+)/m;
  const farEnds = new Map<RTCPeerConnection, string>();

  window.RTCPeerConnection = class extends RTCPeerConnection {
    #described: Promise<unknown> = Promise.resolve();

    override async setLocalDescription(given?: RTCLocalSessionDescriptionInit): Promise<void> {
      // Told first where it can be: waiting afterwards would let candidates overtake the offer.
      const early = given?.sdp?.match(UFRAG)?.[1];
      if (early) await test.hopcacheTestOwns(early);
      await this.#described;
      await super.setLocalDescription(given);
      const late = this.localDescription?.sdp.match(UFRAG)?.[1];
      if (late && late !== early) await test.hopcacheTestOwns(late);
    }

    override setRemoteDescription(given: RTCSessionDescriptionInit): Promise<void> {
      const ufrag = given.sdp?.match(UFRAG)?.[1] ?? '';
      farEnds.set(this, ufrag);
      const described = test.hopcacheTestReaches(ufrag).then((inRange) => {
        if (!inRange) throw new DOMException('That visitor is out of range.', 'OperationError');
        return super.setRemoteDescription(given);
      });
      this.#described = described.catch(() => undefined);
      return described;
    }

    override async addIceCandidate(candidate?: RTCIceCandidateInit | null): Promise<void> {
      // The browser queues this behind the description, and asking the test must not reorder them.
      await this.#described;
      return super.addIceCandidate(candidate);
    }

    override close(): void {
      farEnds.delete(this);
      super.close();
    }
  };

  test.hopcacheTestCut = (ufrags) => {
    for (const [connection, ufrag] of farEnds) {
      if (!ufrags.includes(ufrag)) continue;
      connection.close();
      // `close` fires nothing, but a link that is lost does.
      connection.dispatchEvent(new Event('iceconnectionstatechange'));
      connection.dispatchEvent(new Event('connectionstatechange'));
    }
  };
}

const pairOf = (one: string, other: string): string => JSON.stringify([one, other].sort());

/** Decides, by name, which visitors can link. At first everyone can. */
export class Range {
  #byDefault = true;
  readonly #pairs = new Map<string, boolean>();
  #groups: string[][] = [];
  readonly #owners = new Map<string, string>();
  readonly #contexts = new Map<string, BrowserContext>();

  async govern(name: string, context: BrowserContext): Promise<void> {
    this.#contexts.set(name, context);
    await context.exposeFunction('hopcacheTestOwns', (ufrag: string) => {
      this.#owners.set(ufrag, name);
    });
    await context.exposeFunction('hopcacheTestReaches', (ufrag: string) =>
      this.reaches(name, this.#owners.get(ufrag)),
    );
    await context.addInitScript(limitConnections);
  }

  /** Puts every pair out of range but these. */
  async allowOnly(pairs: [string, string][]): Promise<void> {
    this.#byDefault = false;
    this.#pairs.clear();
    for (const pair of pairs) this.#pairs.set(pairOf(...pair), true);
    await this.#cutLinksOutOfRange();
  }

  async set(one: string, other: string, inRange: boolean): Promise<void> {
    this.#pairs.set(pairOf(one, other), inRange);
    if (!inRange) await this.#cutLinksOutOfRange([one, other]);
  }

  /** Whatever their range, those of different groups cannot link. The unnamed are one more group. */
  async divide(groups: string[][]): Promise<void> {
    this.#groups = groups;
    await this.#cutLinksOutOfRange();
  }

  /** A peer that is no visitor, such as one in Node, is in everyone's range. */
  reaches(one: string, other: string | undefined): boolean {
    if (other === undefined || other === one) return true;
    if (this.#groups.some((group) => group.includes(one) !== group.includes(other))) return false;
    return this.#pairs.get(pairOf(one, other)) ?? this.#byDefault;
  }

  async #cutLinksOutOfRange(names = [...this.#contexts.keys()]): Promise<void> {
    const cuts = names.flatMap((name) => {
      const tooFar = [...this.#owners].filter(([, owner]) => !this.reaches(name, owner));
      const ufrags = tooFar.map(([ufrag]) => ufrag);
      const frames = (this.#contexts.get(name)?.pages() ?? []).flatMap((page) => page.frames());
      return frames.map((frame) =>
        frame.evaluate((far) => (window as unknown as RangeWindow).hopcacheTestCut?.(far), ufrags),
      );
    });
    // A page that goes away meanwhile takes its links with it.
    await Promise.allSettled(cuts);
  }
}
