import { fromBase64Url } from '../../content/bytes.ts';
import type { Endpoint } from '../link/endpoint/sdp.ts';
import type { SeedAddress } from './address.ts';

/**
 * As in libp2p's WebRTC Direct v2 (libp2p/specs, pull request 715), the caller writes the seed's answer
 * itself, and puts its own ICE password into the seed's credentials. Its first check then carries all
 * that the seed needs to write the caller's offer. Neither end rewrites its own description.
 */
export const PREFIX = 'hopcache+v1/';
/** RFC 8839 §5.4. Nothing else may reach a description. */
const USERNAME = /^(hopcache\+v1\/([A-Za-z\d+/]{22,200})):([A-Za-z\d+/]{4,200})$/;

/** The seed's end, for a caller with this ICE password. */
export function seedEndpoint({ host, port, fingerprint }: SeedAddress, password: string): Endpoint {
  return {
    ufrag: PREFIX + password,
    password: PREFIX + password,
    fingerprint: fromBase64Url(fingerprint),
    addresses: [{ host, port }],
  };
}

export interface Call {
  /** The seed's ufrag, and its password too. */
  credential: string;
  /** Its certificate is not known, and is not checked. */
  caller: Endpoint;
}

/** From the USERNAME of an ICE check. */
export function readCall(username: string): Call | undefined {
  const [, credential, password, ufrag] = USERNAME.exec(username) ?? [];
  if (!credential || !password || !ufrag) return undefined;
  const caller = { ufrag, password, fingerprint: new Uint8Array(32), addresses: [] };
  return { credential, caller };
}
