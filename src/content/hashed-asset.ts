import type { DocumentRecord } from './record.ts';

const CODE = /\.([cm]?js|css|wasm|woff2?|[ot]tf)$/i;
const IMAGE = /\.(avif|gif|ico|jpe?g|png|svg|webp)$/i;

/** As webpack, Parcel and Hugo write it: `main.3f2a1b9c.js`. */
const HEX = /(?:^|[._-])([\da-f]{6,})(?=[._-])/g;
/** As Vite, Rollup and esbuild write it: `index-B7x_kQ2d.js`. Astro adds a suffix to images. */
const BASE_64 = /(?:^|[._-])([\w-]{8})(?=(?:_\w+)?\.\w+$)/g;

const WORD = /^[A-Z]?[a-z_-]+$/;
/** `20260704`, `IMG_0042`, `stage-02`, `1280x720`, `MainHall`, `FINAL-v2`. */
const CAPTION = /^(([A-Z]?[a-z]{2,}|[A-Z]{3,}|[_-])*v?[\d_-]*|[\d_x-]+)$/;

/**
 * Whether a document is a script, style, font or image with a hash of its content in its name. A
 * name cannot prove that. A picture may be removed because it must not be seen, so its name has to
 * look less like one that a person or a camera would give.
 */
export function isHashedAsset({ path, status }: Pick<DocumentRecord, 'path' | 'status'>): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const plain = CODE.test(name) ? WORD : IMAGE.test(name) ? CAPTION : undefined;
  if (status !== 200 || !plain) return false;
  const hashes = [...name.matchAll(HEX), ...name.matchAll(BASE_64)];
  // A long run of letters would make the patterns backtrack.
  return hashes.some(([, hash = '']) => !plain.test(hash.slice(0, 16)));
}
