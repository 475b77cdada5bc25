/** RFC 4648's. A QR code holds these in 5.5 bits each, and no chat app changes them. */
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

function regroup(values: Iterable<number>, fromBits: number, toBits: number): number[] {
  const bits = Array.from(values, (value) => value.toString(2).padStart(fromBits, '0')).join('');
  const groups = bits.match(new RegExp(`.{1,${toBits}}`, 'g')) ?? [];
  return groups.map((group) => parseInt(group.padEnd(toBits, '0'), 2));
}

export const toBase32 = (bytes: Iterable<number>): string =>
  regroup(bytes, 8, 5)
    .map((digit) => ALPHABET[digit])
    .join('');

/** Undefined unless `toBase32` could have written the text. */
export function fromBase32(text: string): Uint8Array | undefined {
  const digits = Array.from(text, (character) => Math.max(0, ALPHABET.indexOf(character)));
  const bytes = Uint8Array.from(regroup(digits, 5, 8).slice(0, Math.floor((text.length * 5) / 8)));
  return toBase32(bytes) === text ? bytes : undefined;
}
