import { documentPath, urlPathOf } from '../trust/paths.ts';
import { createRecord, type DocumentRecord, type RecordFacts } from '../trust/record.ts';
import type { Warn } from './failure.ts';
import { INDEX_NAME, type HashedFile } from './hash-file.ts';
import type { Source } from './source-file.ts';

export type Freshness = Pick<RecordFacts, 'ttlSeconds' | 'mustRevalidate'>;

export interface SiteDocument {
  record: DocumentRecord;
  /** A redirect has none. */
  source?: Source;
}

/** The documents that a folder's files make, by path. `files` is by name on disk. */
export async function documentsOf(
  files: ReadonlyMap<string, HashedFile>,
  freshness: Freshness,
  warn: Warn,
): Promise<Map<string, SiteDocument>> {
  const documents = new Map<string, SiteDocument>();

  async function add(path: string, { source, ...body }: HashedFile): Promise<void> {
    const record = await createRecord({ path, status: 200, ...body, ...freshness });
    documents.set(path, { record, source });
  }

  async function redirect(path: string): Promise<void> {
    const headers = { location: urlPathOf(`${path}/`) };
    const facts = { path, status: 301, headers, size: 0, blocks: [], ...freshness };
    documents.set(path, { record: await createRecord(facts) });
  }

  for (const [name, file] of files) {
    const path = documentPath(name);
    if (documents.has(path)) warn(`Two files spell ${path} with different accents. Remove one.`);
    await add(path, file);
  }
  for (const [name, file] of files) {
    if (!INDEX_NAME.test(name)) continue;
    const folder = documentPath(name.replace(INDEX_NAME, ''));
    // An index.htm stands in where there is no index.html.
    if (!documents.has(folder)) await add(folder, file);
    if (folder !== '/') await redirect(folder.slice(0, -1));
  }
  return documents;
}
