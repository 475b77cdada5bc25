import fc from 'fast-check';
import encodeQR from 'qr';
import { expect, test } from 'vitest';
import { fromBase32, toBase32 } from './base32.ts';
import { digest, readCode, writeCode, type Code } from './code.ts';
import { PairingError } from './errors.ts';
import { describe } from '../link/endpoint/sdp.ts';

const seeded = { seed: 4, numRuns: 200 };

const uint32 = fc.nat(2 ** 32 - 1);
const ipv6 = fc.stringMatching(/^([0-9a-f]{4}:){7}[0-9a-f]{4}$/);
const host = fc.oneof(
  fc.ipV4(),
  ipv6,
  fc.uuid().map((name) => `${name}.local`),
);
const codes: fc.Arbitrary<Code> = fc.record({
  kind: fc.constantFrom('invite', 'reply'),
  site: uint32,
  dialect: uint32,
  serial: uint32,
  id: fc.stringMatching(/^[\w-]{8,32}$/),
  endpoint: fc.record({
    ufrag: fc.stringMatching(/^[A-Za-z0-9+/]{4,16}$/),
    password: fc.stringMatching(/^[A-Za-z0-9+/]{22,32}$/),
    fingerprint: fc.uint8Array({ minLength: 32, maxLength: 32 }),
    addresses: fc.array(fc.record({ host, port: fc.nat(65_535) }), {
      minLength: 1,
      maxLength: 40,
      size: 'max',
    }),
  }),
});

/** From Chromium on one Wi-Fi, with the camera allowed. */
const usual: Code = {
  kind: 'invite',
  site: 1,
  dialect: 2,
  serial: 3,
  id: 'q3Zk_1x-Tb0A',
  endpoint: {
    ufrag: 'k+7Q',
    password: 'Zm9v/YmFyYmF6cXV4MTIzNDU',
    fingerprint: Uint8Array.from({ length: 32 }, (_, at) => at),
    addresses: [{ host: '192.168.4.2', port: 50_000 }],
  },
};
const withEndpoint = (changes: Partial<Code['endpoint']>) => ({
  ...usual,
  endpoint: { ...usual.endpoint, ...changes },
});

/** A symbol of version v is 17 + 4v modules wide. */
const qrVersion = (text: string) =>
  (encodeQR(text, 'raw', { ecc: 'medium', border: 1 }).length - 2 - 17) / 4;

function refusal(act: () => unknown) {
  try {
    act();
  } catch (error) {
    if (error instanceof PairingError) return error.code;
    throw error;
  }
}

test('a code reads back as it was written, with five addresses or more if there were as many', () => {
  fc.assert(
    fc.property(codes, (code) => {
      const read = readCode(writeCode(code));
      const { addresses } = read.endpoint;
      expect(read).toEqual({ ...code, endpoint: { ...code.endpoint, addresses } });
      expect(addresses.slice(0, 5)).toEqual(code.endpoint.addresses.slice(0, 5));
      expect(code.endpoint.addresses).toEqual(expect.arrayContaining(addresses));
    }),
    seeded,
  );
});

test('the usual code is a QR code of version 7, and none is above 12', () => {
  expect(qrVersion(writeCode(usual))).toBe(7);
  fc.assert(
    fc.property(codes, (code) => qrVersion(writeCode(code)) <= 12),
    seeded,
  );
});

test('format 1 stays as it is, since phones of different ages meet', () => {
  expect(writeCode(usual)).toMatchInlineSnapshot(
    `"HOP1-AAAAAAABAAAAAAQAAAAAGDDRGNNGWXZRPAWVIYRQIECGWKZXKEMFU3JZOYXVS3KGPFMW2RRWMNMFMNCNKREXUTSEKUAACAQDAQCQMBYIBEFAWDANBYHRAEISCMKBKFQXDAMRUGY4DUPB6AGAVACAFQ2QVO7U2LI"`,
  );
});

test('a code survives being wrapped and put in lower case', () => {
  const mangled = `\n ${writeCode(usual).toLowerCase().replace(/.{20}/g, '$&\r\n')} `;
  expect(readCode(mangled)).toEqual(usual);
  expect(readCode(`Shop2-go: ${writeCode(usual)} see you at 7!`)).toEqual(usual);
});

test('a code that is cut short, or has a character changed, is damaged', () => {
  const letter = fc.constantFrom(...'AZ27019é=');
  fc.assert(
    fc.property(codes, fc.nat(), letter, (code, place, other) => {
      const text = writeCode(code);
      const at = 5 + (place % (text.length - 5));
      expect(refusal(() => readCode(text.slice(0, at)))).toBe('damaged');
      fc.pre(text[at] !== other);
      expect(refusal(() => readCode(text.slice(0, at) + other + text.slice(at + 1)))).toBe(
        'damaged',
      );
    }),
    seeded,
  );
});

test('whatever is not a code is refused by name', () => {
  fc.assert(
    fc.property(fc.anything(), (value) => refusal(() => readCode(value)) === 'not-a-code'),
    seeded,
  );
  expect(refusal(() => readCode('HOP2-ANYTHING'))).toBe('other-version');
  expect(refusal(() => readCode(`HOP1-${'A'.repeat(1e6)}`))).toBe('damaged');
});

test('wrong bytes under a right checksum are refused, or give a description of the usual shape', () => {
  const lines = (code: Code) => describe('offer', code.endpoint).sdp?.split(/[\r\n]/).length;
  fc.assert(
    fc.property(codes, fc.nat(), fc.constantFrom(0, 2, 10, 13, 32, 255), (code, place, byte) => {
      const body = (fromBase32(writeCode(code).slice(5)) as Uint8Array).slice(0, -4);
      body[place % body.length] = byte;
      const check = Buffer.alloc(4);
      check.writeUInt32BE(digest(body));
      const text = `HOP1-${toBase32([...body, ...check])}`;
      const outcome = refusal(() => readCode(text)) ?? lines(readCode(text));
      expect(['damaged', lines(usual)]).toContain(outcome);
    }),
    seeded,
  );
});

test('a short IPv6 address is written out in full', () => {
  const addresses = ['fd00::1:2', '::1', '2001:db8::'].map((host) => ({ host, port: 9 }));
  const read = readCode(writeCode(withEndpoint({ addresses }))).endpoint.addresses;
  expect(read.map(({ host }) => host)).toEqual([
    'fd00:0000:0000:0000:0000:0000:0001:0002',
    '0000:0000:0000:0000:0000:0000:0000:0001',
    '2001:0db8:0000:0000:0000:0000:0000:0000',
  ]);
});

test('no code is made that could not link', () => {
  expect(refusal(() => writeCode(withEndpoint({ addresses: [] })))).toBe('no-address');
  expect(refusal(() => writeCode(withEndpoint({ password: 'p'.repeat(256) })))).toBe('unsupported');
});
