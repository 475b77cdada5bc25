/** What the script below adds to a page. An ICE ufrag names one end of one connection. */
export interface RangeWindow {
  hopcacheTestOwns(ufrag: string): Promise<void>;
  hopcacheTestReaches(ufrag: string): Promise<boolean>;
  hopcacheTestCut?(ufrags: string[]): void;
}

/**
 * Runs in the page, before the site's scripts. It works beneath the product, on the browser's own
 * API, so the range holds however two terminals come by each other's descriptions.
 *
 * A connection that brings its own certificate is a dormant one. It may be made at any distance, by
 * way of the mesh, and outlasts a parting. The range applies to it when one end calls the other.
 */
export function limitConnections(): void {
  if (typeof RTCPeerConnection === 'undefined') return;
  const test = window as unknown as RangeWindow;
  const UFRAG = /^a=ice-ufrag:(\S+)/m;
  const farEnds = new Map<RTCPeerConnection, string>();
  const dormant = new WeakSet<RTCPeerConnection>();

  window.RTCPeerConnection = class extends RTCPeerConnection {
    #described: Promise<unknown> = Promise.resolve();
    readonly #mayWait: boolean;

    constructor(configuration?: RTCConfiguration) {
      super(configuration);
      this.#mayWait = Boolean(configuration?.certificates?.length);
      if (this.#mayWait) dormant.add(this);
      this.addEventListener('iceconnectionstatechange', () => {
        const isUnanswered =
          this.iceConnectionState === 'failed' && this.sctp?.state !== 'connected';
        if (this.#mayWait && isUnanswered) dormant.add(this);
        else dormant.delete(this);
      });
    }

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
      if (this.#mayWait) return super.setRemoteDescription(given);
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
      if (this.#mayWait && !(await test.hopcacheTestReaches(farEnds.get(this) ?? ''))) return;
      dormant.delete(this);
      return super.addIceCandidate(candidate);
    }

    override close(): void {
      farEnds.delete(this);
      super.close();
    }
  };

  test.hopcacheTestCut = (ufrags) => {
    for (const [connection, ufrag] of farEnds) {
      if (dormant.has(connection) || !ufrags.includes(ufrag)) continue;
      connection.close();
      // `close` fires nothing, but a link that is lost does.
      connection.dispatchEvent(new Event('iceconnectionstatechange'));
      connection.dispatchEvent(new Event('connectionstatechange'));
    }
  };
}
