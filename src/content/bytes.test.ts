import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromBase64Url, toBase64Url } from './bytes.ts';

test("base64url agrees with Node's, and reads back, at any length", () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    const text = toBase64Url(bytes);
    expect(text).toBe(Buffer.from(bytes).toString('base64url'));
    expect(Buffer.compare(fromBase64Url(text), bytes)).toBe(0);
  });
  fc.assert(property, { seed: 1, examples: [[new Uint8Array(256 * 1024)]] });
});
