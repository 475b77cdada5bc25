import {
  byPath,
  verifyCatalogue,
  type Catalogue,
  type CatalogueFault,
  type SignedCatalogue,
} from './catalogue.ts';
import type { DocumentRecord } from './record.ts';
import { fingerprintOf, Sketch, type Fingerprint } from './sketch.ts';

/** A catalogue less the records that its receiver has, and with those that it must drop. */
export interface Delta extends SignedCatalogue {
  drop: Fingerprint[];
}

/** 1 kB on the wire, and enough for about 20 changed files. */
const FIRST_SKETCH_CELLS = 64;
/** Half of what a message may hold. */
const MAX_SKETCH_CELLS = 32_768;
const SKETCH_GROWTH = 8;

/** A catalogue made from a delta shares most of its records with the one before. */
const fingerprints = new WeakMap<DocumentRecord, Fingerprint>();

function fingerprint(record: DocumentRecord): Fingerprint {
  let known = fingerprints.get(record);
  if (known) return known;
  // The version is a digest of the other fields.
  const { format, path, version, ttlSeconds, mustRevalidate, differs = '' } = record;
  known = fingerprintOf(`${format}${differs} ${version} ${ttlSeconds} ${mustRevalidate} ${path}`);
  fingerprints.set(record, known);
  return known;
}

function withRecordsOf({ signed }: Catalogue, sketch: Sketch): Sketch {
  for (const record of signed.content.records) sketch.toggle(fingerprint(record));
  return sketch;
}

function isAmong(items: readonly Fingerprint[]): (item: Fingerprint) => boolean {
  // The halves rule out nearly every record before a string has to be made for it.
  const halves = new Set(items.map((item) => item[0]));
  const wholes = new Set(items.map(String));
  return (item) => halves.has(item[0]) && wholes.has(String(item));
}

/** Ever larger sketches of a catalogue, for as long as one is far smaller than the catalogue. */
export function* sketchesOf(base: Catalogue): Generator<string> {
  const { length } = base.signed.content.records;
  const maxCells = Math.min(Math.max(FIRST_SKETCH_CELLS, 2 * length), MAX_SKETCH_CELLS);
  for (let cells = FIRST_SKETCH_CELLS; cells <= maxCells; cells *= SKETCH_GROWTH) {
    yield withRecordsOf(base, new Sketch(cells)).toString();
  }
}

/**
 * What turns the sketched catalogue into this one. It takes no history, so the two may be any
 * releases. Undefined if they differ by more than the sketch can tell. The sketch is used up.
 */
export function deltaFor(sketch: Sketch, catalogue: Catalogue): Delta | undefined {
  const difference = withRecordsOf(catalogue, sketch).drain();
  if (!difference) return undefined;
  const { signature, content } = catalogue.signed;
  const differs = isAmong(difference);
  const records = content.records.filter((record) => differs(fingerprint(record)));
  const isAdded = isAmong(records.map(fingerprint));
  const drop = difference.filter((item) => !isAdded(item));
  return { signature, content: { ...content, records }, drop };
}

/** Applies a delta from anywhere. The publisher's signature must hold for the whole result. */
export async function openDelta(
  base: Catalogue,
  text: string,
): Promise<Catalogue | CatalogueFault> {
  const { site, records: held } = base.signed.content;
  let signed: SignedCatalogue;
  try {
    const { signature, content, drop } = JSON.parse(text) as Delta;
    const isDropped = isAmong(drop);
    const kept = held.filter((record) => !isDropped(fingerprint(record)));
    signed = {
      signature,
      content: { ...content, records: [...kept, ...content.records].sort(byPath) },
    };
  } catch {
    return 'malformed';
  }
  return verifyCatalogue(site, signed);
}
