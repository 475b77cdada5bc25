import { documentPath, urlPathOf } from '../../content/paths.ts';
import { createRecord, type DocumentRecord, type RecordFacts } from '../../content/record.ts';
import type { Warn } from '../failure.ts';
import { INDEX_NAME, type HashedFile } from './hash-file.ts';
import { inParallel } from '../files/long-work.ts';
import type { Freshness } from '../config/site-options.ts';
import type { Source } from '../files/source-file.ts';

export interface SiteDocument {
  record: DocumentRecord;
  /** A redirect has none. */
  source?: Source;
}

type Draft = Pick<RecordFacts, 'headers' | 'size' | 'blocks'> & {
  status?: number;
  source?: Source;
};

function redirectTo(folder: string): Draft {
  return { status: 301, headers: { location: urlPathOf(folder) }, size: 0, blocks: [] };
}

/** The documents that a folder's files make, by path. `files` is by name on disk. */
export async function documentsOf(
  files: ReadonlyMap<string, HashedFile>,
  freshnessOf: (path: string) => Freshness,
  earlier: ReadonlyMap<string, SiteDocument>,
  warn: Warn,
): Promise<Map<string, SiteDocument>> {
  const drafts = new Map<string, Draft>();
  for (const [name, file] of files) {
    const path = documentPath(name);
    if (drafts.has(path)) warn(`Two files spell ${path} with different accents. Remove one.`);
    drafts.set(path, file);
  }
  for (const [name, file] of files) {
    if (!INDEX_NAME.test(name)) continue;
    const folder = documentPath(name.replace(INDEX_NAME, ''));
    // An index.htm stands in where there is no index.html.
    if (!drafts.has(folder)) drafts.set(folder, file);
    if (folder !== '/') drafts.set(folder.slice(0, -1), redirectTo(folder));
  }
  const documents = new Map<string, SiteDocument>();
  await inParallel(drafts, async ([path, { source, ...facts }]) => {
    const kept = earlier.get(path);
    if (source && kept?.source === source) return void documents.set(path, kept);
    const record = await createRecord({ path, status: 200, ...facts, ...freshnessOf(path) });
    documents.set(path, { record, source });
  });
  return documents;
}
