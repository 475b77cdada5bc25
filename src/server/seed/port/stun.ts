import { createHmac } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** RFC 8489 §5. */
const HEADER_BYTES = 20;
const COOKIE = 0x2112a442;
const BINDING = { request: 0x0001, success: 0x0101 };
const FINGERPRINT_XOR = 0x5354554e;
const ATTRIBUTES = {
  username: 0x0006,
  integrity: 0x0008,
  fingerprint: 0x8028,
  xorMappedAddress: 0x0020,
};

export const isStun = (packet: Buffer): boolean =>
  packet.length >= HEADER_BYTES && packet.readUInt8(0) < 4 && packet.readUInt32BE(4) === COOKIE;

export const isBindingSuccess = (packet: Buffer): boolean =>
  isStun(packet) && packet.readUInt16BE(0) === BINDING.success;

/** Undefined for any other packet. A request with a username is an ICE check. */
export function readBindingRequest(packet: Buffer): { username?: string } | undefined {
  if (!isStun(packet) || packet.readUInt16BE(0) !== BINDING.request) return undefined;
  if (packet.readUInt16BE(2) !== packet.length - HEADER_BYTES) return undefined;
  for (let at = HEADER_BYTES; at + 4 <= packet.length;) {
    const length = packet.readUInt16BE(at + 2);
    if (packet.readUInt16BE(at) === ATTRIBUTES.username)
      return { username: packet.toString('latin1', at + 4, at + 4 + length) };
    at += 4 + 4 * Math.ceil(length / 4);
  }
  return {};
}

/** Tells the sender its IPv4 address, in 32 bytes. */
export function bindingResponse(request: Buffer, host: string, port: number): Buffer {
  const response = Buffer.alloc(HEADER_BYTES + 12);
  request.copy(response, 0, 0, HEADER_BYTES);
  response.writeUInt16BE(BINDING.success, 0);
  response.writeUInt16BE(12, 2);
  response.writeUInt16BE(ATTRIBUTES.xorMappedAddress, 20);
  response.writeUInt16BE(8, 22);
  response.writeUInt16BE(1, 24);
  response.writeUInt16BE(port ^ (COOKIE >>> 16), 26);
  response.writeInt32BE(Buffer.from(host.split('.').map(Number)).readInt32BE() ^ COOKIE, 28);
  return response;
}

/** Adds MESSAGE-INTEGRITY and FINGERPRINT (§14.5 and §14.7), as ICE requires. */
export function signed(message: Buffer, password: string): Buffer {
  const [integrityAt, fingerprintAt] = [message.length, message.length + 24];
  const whole = Buffer.concat([message], fingerprintAt + 8);
  const start = (at: number, type: number, length: number): Buffer => {
    // Each is computed as if the message ended with it.
    whole.writeUInt16BE(at + 4 + length - HEADER_BYTES, 2);
    whole.writeUInt16BE(type, at);
    whole.writeUInt16BE(length, at + 2);
    return whole.subarray(0, at);
  };
  const hmac = createHmac('sha1', password).update(start(integrityAt, ATTRIBUTES.integrity, 20));
  hmac.digest().copy(whole, integrityAt + 4);
  const checksum = crc32(start(fingerprintAt, ATTRIBUTES.fingerprint, 4));
  whole.writeInt32BE(checksum ^ FINGERPRINT_XOR, fingerprintAt + 4);
  return whole;
}
