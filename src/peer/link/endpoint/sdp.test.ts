import { expect, test } from 'vitest';
import { candidatesOf, describe, readEndpoint } from './sdp.ts';

const MDNS = '0f2c7c1e-5a3b-4c1d-9e8f-123456789abc.local';

const sdp = (...candidates: string[]) =>
  [
    'v=0',
    `a=fingerprint:sha-256 ${Array(32).fill('A7').join(':')}`,
    'm=application 9 UDP/DTLS/SCTP webrtc-datachannel',
    ...candidates.map((candidate) => `a=candidate:${candidate}`),
    'a=ice-ufrag:k+7Q',
    'a=ice-pwd:Zm9v/YmFyYmF6cXV4MTIzNDU',
    '',
  ].join('\r\n');

test('a LAN’s addresses come first, and those that a code cannot hold are left out', () => {
  const { addresses } = readEndpoint(
    sdp(
      '1 1 udp 900 2001:db8::1 1 typ host generation 0',
      '2 1 udp 800 100.64.0.9 2 typ host',
      '3 1 UDP 600 10.8.0.2 3 typ host',
      '4 1 udp 700 192.168.4.2 4 typ host',
      `5 1 udp 950 ${MDNS} 5 typ host`,
      '6 1 tcp 990 192.168.4.2 9 typ host tcptype active',
      '7 1 udp 990 printer.example 7 typ host',
    ),
  );
  expect(addresses.map(({ port }) => port)).toEqual([4, 3, 2, 5, 1]);
});

test.each(['offer', 'answer'] as const)('a rebuilt %s says what the original did', (type) => {
  const endpoint = readEndpoint(
    sdp('1 1 udp 2 192.168.4.2 4 typ host', `2 1 udp 1 ${MDNS} 5 typ host`),
  );
  const candidates = candidatesOf(endpoint).map(({ candidate }) => `a=${candidate}\r\n`);
  expect(readEndpoint(describe(type, endpoint).sdp + candidates.join(''))).toEqual(endpoint);
});

test('the inviter starts the DTLS handshake, so no timer of it runs during a slow scan', () => {
  expect(describe('offer', readEndpoint(sdp())).sdp).toContain('a=setup:active');
  expect(describe('answer', readEndpoint(sdp())).sdp).toContain('a=setup:passive');
});

test('a certificate with another hash is refused', () => {
  expect(() => readEndpoint(sdp().replace('sha-256', 'sha-512'))).toThrow('SHA-256');
});
