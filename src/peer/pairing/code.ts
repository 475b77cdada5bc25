import { utf8 } from '../../content/bytes.ts';
import {
  FAMILIES,
  familyOf,
  HOST_BYTES,
  packHost,
  unpackHost,
  type Address,
} from '../link/endpoint/address.ts';
import { fromBase32, toBase32 } from './base32.ts';
import { PairingError } from './errors.ts';
import type { Endpoint } from '../link/endpoint/sdp.ts';

export const CODE_FORMAT = 1;
const PREFIX = `HOP${CODE_FORMAT}-`;

/** What a QR code of version 12 holds in alphanumeric mode, with error correction M. */
export const MAX_CODE_CHARS = 419;
const MAX_CODE_BYTES = Math.floor(((MAX_CODE_CHARS - PREFIX.length) * 5) / 8);
const CHECK_BYTES = 4;

/** How long a code that nobody uses keeps its connection open. */
export const CODE_LIFE_MS = 10 * 60_000;

const KINDS = ['invite', 'reply'] as const;

/** docs/internals/pairing.md gives the layout. Numbers are 32 bits, unsigned. */
export interface Code {
  kind: (typeof KINDS)[number];
  /** Digests of the site's key, and of what else both ends must agree on. */
  site: number;
  dialect: number;
  /** Chosen at random for an invite, and repeated by its reply. */
  serial: number;
  /** The terminal that made the code. */
  id: string;
  endpoint: Endpoint;
}

/** FNV-1a. It catches mistakes, not lies: a link's greeting and the records' signatures do that. */
export function digest(bytes: Iterable<number>): number {
  let hash = 0x811c9dc5;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}

const bigEndian = (value: number, length: number): number[] =>
  Array.from({ length }, (_, at) => (value >>> (8 * (length - 1 - at))) & 255);

/** Leaves out the addresses for which there is no room. */
export function writeCode({ kind, site, dialect, serial, id, endpoint }: Code): string {
  const bytes = [
    KINDS.indexOf(kind),
    ...[site, dialect, serial].flatMap((value) => bigEndian(value, 4)),
    ...[id, endpoint.ufrag, endpoint.password].flatMap((text) => [text.length, ...utf8(text)]),
    ...endpoint.fingerprint,
  ];
  const headBytes = bytes.length;
  for (const { host, port } of endpoint.addresses) {
    const family = familyOf(host);
    if (!family) continue;
    const packed = [FAMILIES.indexOf(family), ...packHost(family, host), ...bigEndian(port, 2)];
    if (bytes.length + packed.length + CHECK_BYTES <= MAX_CODE_BYTES) bytes.push(...packed);
  }
  if (bytes.length === headBytes) {
    throw new PairingError(endpoint.addresses.length > 0 ? 'unsupported' : 'no-address');
  }
  return PREFIX + toBase32([...bytes, ...bigEndian(digest(bytes), CHECK_BYTES)]);
}

/** Words may follow a code, and only its check tells where it ends. */
function bodyOf(run: string): Uint8Array {
  for (let end = Math.min(run.length, MAX_CODE_CHARS - PREFIX.length); end > 0; end--) {
    const bytes = fromBase32(run.slice(0, end));
    if (!bytes || bytes.length <= CHECK_BYTES) continue;
    const body = bytes.subarray(0, -CHECK_BYTES);
    if (new Fields(bytes.subarray(-CHECK_BYTES)).number(CHECK_BYTES) === digest(body)) return body;
  }
  return damaged();
}

/** Takes anything, and throws only `PairingError`. Case, white space and other text around it do not matter. */
export function readCode(text: unknown): Code {
  const compact = typeof text === 'string' ? text.replace(/[\s>\p{Cf}]/gu, '').toUpperCase() : '';
  if (!/HOP\d+-/.test(compact)) throw new PairingError('not-a-code');
  if (!compact.includes(PREFIX)) throw new PairingError('other-version');
  const body = bodyOf(compact.slice(compact.lastIndexOf(PREFIX) + PREFIX.length));

  const fields = new Fields(body);
  return {
    kind: KINDS[fields.number(1)] ?? damaged(),
    site: fields.number(4),
    dialect: fields.number(4),
    serial: fields.number(4),
    id: fields.text(/^[\w-]{8,32}$/),
    // RFC 8839 §5.4. These go into an SDP, so nothing else may pass.
    endpoint: {
      ufrag: fields.text(/^[a-z\d+/]{4,}$/i),
      password: fields.text(/^[a-z\d+/]{22,}$/i),
      fingerprint: fields.bytes(32),
      addresses: fields.addresses(),
    },
  };
}

function damaged(): never {
  throw new PairingError('damaged');
}

class Fields {
  #rest: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#rest = bytes;
  }

  bytes(length: number): Uint8Array {
    if (length > this.#rest.length) damaged();
    const taken = this.#rest.slice(0, length);
    this.#rest = this.#rest.subarray(length);
    return taken;
  }

  number(length: number): number {
    return this.bytes(length).reduce((value, byte) => value * 256 + byte, 0);
  }

  text(shape: RegExp): string {
    const text = String.fromCharCode(...this.bytes(this.number(1)));
    return shape.test(text) ? text : damaged();
  }

  /** One or more, to the end. */
  addresses(): Address[] {
    const addresses: Address[] = [];
    do {
      const family = FAMILIES[this.number(1)] ?? damaged();
      const host = unpackHost(family, this.bytes(HOST_BYTES[family]));
      addresses.push({ host, port: this.number(2) });
    } while (this.#rest.length > 0);
    return addresses;
  }
}
