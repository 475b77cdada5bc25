/** What one browser has sent over its links. */
export interface Sent {
  /** The two kinds of message that the simulator counts too. */
  packet: number;
  membership: number;
  /** Of every frame, pings and receipts included. */
  bytes: number;
}

export interface Tapped {
  hopcacheSent: Sent;
}

/** Runs in the page, beneath the product. A message's frame is a zero byte and then its JSON. */
export function tapWire(): void {
  const sent: Sent = ((window as unknown as Tapped).hopcacheSent = {
    packet: 0,
    membership: 0,
    bytes: 0,
  });
  const decoder = new TextDecoder();
  const { send } = RTCDataChannel.prototype;
  RTCDataChannel.prototype.send = function (this: RTCDataChannel, frame: Uint8Array<ArrayBuffer>) {
    sent.bytes += frame.byteLength;
    const [, type] = /^\0\{"type":"(\w+)"/.exec(decoder.decode(frame.slice(0, 24))) ?? [];
    if (type === 'packet' || type === 'membership') sent[type]++;
    send.call(this, frame);
  } as typeof send;
}
