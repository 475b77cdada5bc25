import { MAX_SEGMENT_BYTES } from '../segments.ts';
import { familyOf, fromHex, likeliestFirst, toHex, type Address } from './address.ts';

/** All that differs between two browsers' descriptions of a lone data channel. */
export interface Endpoint {
  /** ICE's credentials, as the browser chose them. */
  ufrag: string;
  password: string;
  /** SHA-256 of the DTLS certificate. */
  fingerprint: Uint8Array;
  addresses: Address[];
}

export type Credentials = Pick<Endpoint, 'ufrag' | 'password'>;

export const withCredentials = (sdp: string, { ufrag, password }: Credentials): string =>
  sdp
    .replace(/^a=ice-ufrag:\S+/gm, `a=ice-ufrag:${ufrag}`)
    .replace(/^a=ice-pwd:\S+/gm, `a=ice-pwd:${password}`);

const UDP_CANDIDATE = /^a=candidate:\S+ 1 udp (\d+) (\S+) (\d+) typ /gim;

export function readEndpoint(sdp: string): Endpoint {
  const [ufrag, password, fingerprint] = ['ice-ufrag:', 'ice-pwd:', 'fingerprint:sha-256 '].map(
    (name) => new RegExp(`^a=${name}(\\S+)`, 'im').exec(sdp)?.[1],
  );
  if (!ufrag || !password || !fingerprint)
    throw new Error('The description lacks ICE credentials or a SHA-256 fingerprint.');
  const addresses = [...sdp.matchAll(UDP_CANDIDATE)]
    .sort((one, other) => Number(other[1]) - Number(one[1]))
    .map(([, , host = '', port]) => ({ host, port: Number(port) }))
    .filter(({ host }) => familyOf(host));
  return {
    ufrag,
    password,
    fingerprint: Uint8Array.from(fromHex(fingerprint)),
    addresses: likeliestFirst(addresses),
  };
}

/**
 * The far end's description, less its candidates. The inviter takes DTLS's `active` part, so that
 * the handshake and its timers start only once the reply has been scanned.
 */
export function describe(type: 'offer' | 'answer', far: Endpoint): RTCSessionDescriptionInit {
  const lines = [
    'v=0',
    'o=- 1 1 IN IP4 0.0.0.0',
    's=-',
    't=0 0',
    'a=group:BUNDLE 0',
    'm=application 9 UDP/DTLS/SCTP webrtc-datachannel',
    'c=IN IP4 0.0.0.0',
    'a=mid:0',
    `a=ice-ufrag:${far.ufrag}`,
    `a=ice-pwd:${far.password}`,
    'a=ice-options:trickle',
    `a=fingerprint:sha-256 ${toHex(far.fingerprint, ':').toUpperCase()}`,
    `a=setup:${type === 'offer' ? 'active' : 'passive'}`,
    'a=sctp-port:5000',
    `a=max-message-size:${MAX_SEGMENT_BYTES}`,
  ];
  return { type, sdp: `${lines.join('\r\n')}\r\n` };
}

/** RFC 8445 §5.1.2.1, for a host candidate of component 1. */
const priority = (rank: number): number => 126 * 2 ** 24 + (65_535 - rank) * 2 ** 8 + 255;

/** Chromium ignores a candidate that it has had, so each `attempt` gives them new foundations. */
export function candidatesOf({ addresses }: Endpoint, attempt = 0): RTCIceCandidateInit[] {
  return addresses.map(({ host, port }, rank) => ({
    candidate: `candidate:${100 * attempt + rank + 1} 1 udp ${priority(rank)} ${host} ${port} typ host`,
    sdpMid: '0',
  }));
}
