import encodeQR from 'qr';

/** ISO/IEC 18004's quiet zone, in modules. */
const BORDER = 4;

/** A code's QR symbol as an SVG path, one unit a module, in a square of side `size`. */
export function pictureOf(code: string): { size: number; path: string } {
  const rows = encodeQR(code, 'raw', { ecc: 'medium', border: BORDER });
  const squares = rows.flatMap((row, y) =>
    row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  return { size: rows.length, path: squares.join('') };
}
