export interface Layout {
  /** `bytes` is any encoding in which ASCII stands for itself: UTF-8, windows-1252, Shift_JIS… */
  units: 'bytes' | 'utf-16le' | 'utf-16be';
  bomBytes: number;
}

/** How a text file stores its characters, from its byte-order mark or a leading ASCII character. */
export function layoutOf(bytes: Buffer): Layout {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return { units: 'bytes', bomBytes: 3 };
  if (start.startsWith('fffe')) return { units: 'utf-16le', bomBytes: 2 };
  if (start.startsWith('feff')) return { units: 'utf-16be', bomBytes: 2 };
  if (/^(?!00)[0-7].00/.test(start)) return { units: 'utf-16le', bomBytes: 0 };
  if (/^00(?!00)[0-7]/.test(start)) return { units: 'utf-16be', bomBytes: 0 };
  return { units: 'bytes', bomBytes: 0 };
}

/**
 * What follows the byte-order mark, one character for each code unit. Only ASCII is sure to read
 * right, but every offset maps back to the file exactly, whatever its encoding.
 */
export function readUnits(bytes: Buffer, { units, bomBytes }: Layout = layoutOf(bytes)): string {
  if (units === 'bytes') return bytes.toString('latin1', bomBytes);
  const pairs = Buffer.from(bytes.subarray(bomBytes, bytes.length - (bytes.length % 2)));
  return (units === 'utf-16be' ? pairs.swap16() : pairs).toString('utf16le');
}

export function writeUnits(ascii: string, { units }: Layout): Buffer {
  if (units === 'bytes') return Buffer.from(ascii, 'latin1');
  const pairs = Buffer.from(ascii, 'utf16le');
  return units === 'utf-16be' ? pairs.swap16() : pairs;
}

export function byteOffset(unitOffset: number, { units, bomBytes }: Layout): number {
  return bomBytes + unitOffset * (units === 'bytes' ? 1 : 2);
}

/** As UTF-16 where it is that, and otherwise as UTF-8. A byte-order mark is dropped. */
export function textOf(bytes: Buffer): string {
  const layout = layoutOf(bytes);
  return layout.units === 'bytes'
    ? bytes.toString('utf8', layout.bomBytes)
    : readUnits(bytes, layout);
}
