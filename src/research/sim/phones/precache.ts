import type { SimSettings } from '../settings.ts';
import type { Origin } from '../workload/origin.ts';
import type { Phone } from './phone.ts';

/** The whole site, in the order in which a precaching phone asks for it. */
export function manifestOf({ precache, documents }: SimSettings, origin: Origin): string[] {
  if (precache === 'none') return [];
  if (precache === 'popular') return Array.from({ length: documents }, (_, at) => origin.keyOf(at));
  const listed = origin.listing().documents;
  return listed.toSorted((a, b) => Number(b.essential) - Number(a.essential)).map(({ key }) => key);
}

/**
 * Downloads what the phone lacks, one file at a time as Workbox does, until it is locked or the
 * origin fails. Each file can be used at once, though Workbox serves none until it has them all.
 */
export function precache(phone: Phone, manifest: readonly string[], from = 0): void {
  let at = from;
  while (at < manifest.length && phone.stored(manifest[at] as string)) at++;
  const key = manifest[at];
  if (key === undefined) return;
  phone.download(key, false, (copy) => {
    if (!copy) return;
    phone.tell({ type: 'obtained', copy });
    precache(phone, manifest, at + 1);
  });
}
