/** The part of simple-peer that Hopcache uses. The package has no types of its own. */
declare module 'simple-peer/lite.js' {
  export default class Peer {
    constructor(options: {
      initiator: boolean;
      config: RTCConfiguration;
      channelConfig: RTCDataChannelInit;
    });
    readonly destroyed: boolean;
    readonly _pc: RTCPeerConnection | null;
    readonly _channel: RTCDataChannel | null;
    on(event: 'signal', listener: (signal: unknown) => void): this;
    on(event: 'data', listener: (data: Uint8Array) => void): this;
    on(event: 'connect' | 'disconnect' | 'error' | 'close', listener: () => void): this;
    signal(signal: unknown): void;
    send(data: Uint8Array): void;
    destroy(): void;
  }
}
