import type { Catalogue } from '../../content/catalogue.ts';
import { isHashedAsset } from '../../content/hashed-asset.ts';
import type { DocumentRecord } from '../../content/record.ts';

/** How long a page may stay open on an old release, and still load the rest of its code. */
export const RETIREMENT_MS = 24 * 60 * 60 * 1000;

interface Retired {
  record: DocumentRecord;
  /** When this browser learned of the removal. */
  since: number;
}

/** A catalogue as one browser holds it. Times are on that browser's clock. */
export interface Release {
  catalogue: Catalogue;
  /** When the origin gave it out. */
  vouchedAt: number;
  /** By path: the hashed assets that it, or a recent release before it, removed. */
  retired: Map<string, Retired>;
}

/** A clock that is set back must not keep an asset for ever. */
const isRecent = ({ since }: Retired): boolean => Math.abs(Date.now() - since) < RETIREMENT_MS;

export function recordOf(release: Release, path: string): DocumentRecord | undefined {
  const retired = release.retired.get(path);
  return retired && isRecent(retired) ? retired.record : release.catalogue.get(path);
}

export function releaseAfter(
  last: Release | undefined,
  catalogue: Catalogue,
  vouchedAt: number,
): Release {
  const retired = new Map<string, Retired>();
  for (const [path, earlier] of last?.retired ?? []) {
    if (isRecent(earlier) && !catalogue.get(path)) retired.set(path, earlier);
  }
  for (const record of last?.catalogue.records ?? []) {
    if (catalogue.get(record.path) || !isHashedAsset(record)) continue;
    // The origin can no longer vouch for it, and need not: its name fixes its bytes.
    const lasting = { ...record, ttlSeconds: RETIREMENT_MS / 1000, retired: true } as const;
    retired.set(record.path, { record: lasting, since: Date.now() });
  }
  return { catalogue, vouchedAt, retired };
}
