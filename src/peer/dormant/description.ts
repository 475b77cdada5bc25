import * as v from 'valibot';
import { fromBase64Url, toBase64Url } from '../../content/bytes.ts';
import { familyOf } from '../link/endpoint/address.ts';
import type { Endpoint } from '../link/endpoint/sdp.ts';

/** Each is probed for about 15 s at every call, and a stranger chooses them. */
const MAX_ADDRESSES = 4;

/** RFC 8839's `ice-char`. These go into a session description, so nothing else may pass. */
const iceText = v.pipe(v.string(), v.regex(/^[a-z\d+/]{4,256}$/i));
const address = v.object({
  host: v.pipe(
    v.string(),
    v.check((host) => familyOf(host) !== undefined),
  ),
  port: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(65_535)),
});
const description = v.object({
  ufrag: iceText,
  password: iceText,
  fingerprint: v.pipe(v.string(), v.regex(/^[\w-]{43}$/)),
  addresses: v.pipe(v.array(address), v.maxLength(MAX_ADDRESSES)),
});

/** An offer or an answer of a dormant connection, in about 250 characters. */
export const writeDescription = ({ fingerprint, addresses, ...rest }: Endpoint): string =>
  JSON.stringify({
    ...rest,
    fingerprint: toBase64Url(fingerprint),
    addresses: addresses.slice(0, MAX_ADDRESSES),
  });

/** Throws if it is no description. */
export function readDescription(text: string): Endpoint {
  const read = v.parse(description, JSON.parse(text));
  return { ...read, fingerprint: fromBase64Url(read.fingerprint) };
}
