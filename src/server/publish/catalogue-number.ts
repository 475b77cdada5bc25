import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import type { Catalogue } from '../../content/catalogue.ts';
import { causeOf, type Warn } from '../failure.ts';
import { inParallel } from '../files/long-work.ts';
import { writeWhole } from '../files/write-whole.ts';

/** Some packagers give every file one early date, which then says nothing. */
const EARLIEST_REAL_MS = Date.UTC(2020, 0);

export const numberPathOf = (keyPath: string): string => `${keyPath}.number`;

export interface Numbering {
  keyPath: string;
  /** The catalogue that is being served. */
  last: Catalogue | undefined;
  /** Signs what is now to be published. Ed25519 gives the same content the same signature. */
  sign(number: number): Promise<Catalogue>;
  /** The files and folders whose dates give the number. With none, the clock gives it. */
  places: string[];
  warn: Warn;
}

/** The last number that this key gave out here, and that catalogue's signature. */
async function remembered(path: string): Promise<{ number: number; signature?: string }> {
  const [first, signature] = (await readFile(path, 'utf8').catch(() => '0')).split('\n');
  return { number: Number.isSafeInteger(Number(first)) ? Number(first) : 0, signature };
}

/** Every server that has these files and this key comes to the same one, with no word between them. */
async function numberByDates({ places, sign }: Numbering): Promise<number> {
  let newestMs = 0;
  await inParallel(places, async (place) => {
    const { mtimeMs = 0 } = (await stat(place).catch(() => undefined)) ?? {};
    newestMs = Math.max(newestMs, Math.floor(mtimeMs));
  });
  if (newestMs < EARLIEST_REAL_MS || newestMs > Date.now() + 1000) return 0;
  // The same files under other settings must not have the same number.
  const digest = createHash('sha256').update((await sign(1)).signed.signature);
  return newestMs + (digest.digest().readUInt32BE() % 1000);
}

/**
 * The same content keeps its number, and other content gets a higher one. Dates keep numbers rising
 * when a key moves to another machine, and the file does when the clock goes back.
 */
export async function numberedCatalogue(numbering: Numbering): Promise<Catalogue> {
  const { keyPath, last, sign, warn } = numbering;
  if (last && (await sign(last.number)).signed.signature === last.signed.signature) return last;
  const path = numberPathOf(keyPath);
  const known = await remembered(path);
  const highest = Math.max(last?.number ?? 0, known.number);
  const again = known.signature && known.number === highest ? await sign(highest) : undefined;
  if (again && again.signed.signature === known.signature) return again;

  const dated = await numberByDates(numbering);
  const catalogue = await sign(dated > highest ? dated : Math.max(highest + 1, Date.now()));
  try {
    await writeWhole(path, `${catalogue.number}\n${catalogue.signed.signature}\n`);
  } catch (error) {
    warn(
      `Cannot write ${path}: ${causeOf(error)}. Keep the clock right, or visitors will miss ` +
        'changes after a restart.',
    );
  }
  return catalogue;
}
