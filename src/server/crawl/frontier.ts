import { inParallel } from '../files/long-work.ts';
import type { Role } from '../publish/references.ts';
import { READS_AT_ONCE } from './reader.ts';

/** A calendar or a filter links to ever more queries of one path. */
const MAX_QUERIES_A_PATH = 500;
const MAX_DEPTH = 30;
/** What these find is added in their order, so a crawl that is cut short always ends at one place. */
const BATCH = 16;
/** A careless site acts on a GET. */
const ACTS = /(^|[/?&=._-])((log|sign)[-_]?(out|off)|delete|unsubscribe)(\/?$|\/?\?|[&=]|\.php)/i;

/** One document to read. */
export interface Lead {
  /** One spelling for all the URLs that give this document. */
  key: string;
  target: string;
  role: Role;
}

export interface Crawl {
  start: Lead[];
  limit: number;
  /** Resolves to where the document leads. */
  visit(lead: Lead): Promise<Lead[]>;
  onProgress?(done: number, found: number): void;
}

/** Visits each document once, the nearest first, and a page's files before further pages. */
export async function crawl({
  start,
  limit,
  visit,
  onProgress,
}: Crawl): Promise<{ isCutShort: boolean }> {
  const depths = new Map<string, number>();
  const queries = new Map<string, number>();
  const [files, pages]: [Lead[], Lead[]] = [[], []];
  let [done, isCutShort] = [0, false];

  function add(lead: Lead, depth: number): void {
    const { key, role } = lead;
    const isPage = role === 'link' || role === 'frame';
    if (depths.has(key) || role === 'aside' || (isPage && ACTS.test(key))) return;
    const path = key.replace(/\?.*/s, '');
    const count = (queries.get(path) ?? 0) + 1;
    if (path !== key) queries.set(path, count);
    const hasRoom = !isPage || pages.length < limit;
    // A sitemap's own list is no trap.
    if (!hasRoom || depth > MAX_DEPTH || (depth > 0 && path !== key && count > MAX_QUERIES_A_PATH))
      return void (isCutShort = true);
    depths.set(key, depth);
    (isPage ? pages : files).push(lead);
  }

  for (const lead of start) add(lead, 0);
  while (done < limit && files.length + pages.length > 0) {
    const batch = (files.length > 0 ? files : pages).splice(0, Math.min(BATCH, limit - done));
    const found = new Map<Lead, Lead[]>();
    const read = async (lead: Lead): Promise<void> => {
      found.set(lead, await visit(lead));
      done++;
      onProgress?.(done, Math.min(depths.size, limit));
    };
    await inParallel(batch, read, READS_AT_ONCE);
    for (const lead of batch)
      for (const next of found.get(lead) ?? []) add(next, (depths.get(lead.key) ?? 0) + 1);
  }
  return { isCutShort: isCutShort || files.length + pages.length > 0 };
}
