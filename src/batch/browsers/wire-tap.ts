/** What one browser has sent over its links. */
export interface Sent {
  /** Those that the simulator counts too: the scheme's and membership's. */
  messages: number;
  /** Of every frame, pings and receipts included. */
  bytes: number;
}

export interface Tapped {
  hopcacheSent: Sent;
}

/** Runs in the page, beneath the product. A message's frame is a zero byte and then its JSON. */
export function tapWire(): void {
  const sent: Sent = ((window as unknown as Tapped).hopcacheSent = { messages: 0, bytes: 0 });
  const decoder = new TextDecoder();
  const { send } = RTCDataChannel.prototype;
  RTCDataChannel.prototype.send = function (this: RTCDataChannel, frame: Uint8Array<ArrayBuffer>) {
    sent.bytes += frame.byteLength;
    if (/^\0\{"type":"(packet|membership)"/.test(decoder.decode(frame.slice(0, 24))))
      sent.messages++;
    send.call(this, frame);
  } as typeof send;
}
