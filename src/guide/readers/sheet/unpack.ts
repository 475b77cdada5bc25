import { unzipSync } from 'fflate';
import type { Report } from '../report.ts';

const MAX_UNPACKED_BYTES = 50_000_000;
const MAX_PARTS = 10_000;

/** The XML parts of a zip archive. The names of the others are there too, with no bytes. */
export function unpack(bytes: Uint8Array, report: Report): Record<string, Uint8Array> {
  const others: Record<string, Uint8Array> = {};
  let [count, total] = [0, 0];
  const isTooLarge = (): boolean => count > MAX_PARTS || total > MAX_UNPACKED_BYTES;
  try {
    const parts = unzipSync(bytes, {
      // A part is inflated into a buffer of its declared size, so a false size gains nothing.
      filter({ name, size, originalSize }) {
        const isWanted = /\.(?:xml|rels)$|^mimetype$/.test(name);
        count++;
        if (isWanted) total += Math.max(size, originalSize);
        else others[name] = new Uint8Array();
        if (isTooLarge()) throw new RangeError();
        return isWanted;
      },
    });
    return { ...others, ...parts };
  } catch {
    report.fail(
      null,
      isTooLarge()
        ? 'this workbook unpacks to over 50 MB or 10,000 parts. Save only the programme.'
        : 'this workbook or zip archive is damaged or cut off. Save it again.',
    );
  }
}
