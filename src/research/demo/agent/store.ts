import { expiresAt } from '../../../core/document.ts';
import { noticeChannel } from '../../../browser/bridge/protocol.ts';
import { Database } from '../../../browser/store/database.ts';
import { talkOfKey } from '../paths.ts';
import type { Snapshot } from '../protocol.ts';

const database = new Database('/');

export async function takeSnapshot(): Promise<Snapshot> {
  const { id, neighbours } = await window.hopcache.status();
  const app = await window.hopcache.holding(['/', '/app/*', '/schedule.json']);
  const rows = await database.read((all) => all.objectStore('documents').getAll());
  const talks = rows
    .map(({ entry }) => entry)
    .filter(({ key }) => talkOfKey(key) !== undefined)
    .sort((a, b) => b.storedAt - a.storedAt)
    .map((entry) => ({ key: entry.key, leftMs: expiresAt(entry) - Date.now() }));
  const hasApp = app.totalDocuments > 0 && app.documents === app.totalDocuments;
  return { id, neighbours, hasApp, talks, otherDocuments: rows.length - talks.length };
}

/** Ends a copy's TTL now: in the store, which the worker reads, and in the terminal's index. */
export async function expire(key: string): Promise<void> {
  await database.write(async (all) => {
    const row = await all.objectStore('documents').get(key);
    if (!row) return;
    const ttlMs = Math.max(0, Math.min(row.entry.ttlMs, Date.now() - row.entry.vouchedAt));
    await all.objectStore('documents').put({ ...row, entry: { ...row.entry, ttlMs } }, key);
    const notices = noticeChannel(new URL('/', location.href));
    notices.postMessage({ type: 'renewed', key, ageMs: Infinity, ttlMs });
    notices.close();
  });
}
