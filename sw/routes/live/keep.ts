import { MAX_BUFFERED_BLOCKS } from '../../../src/peer/transfer/body.ts';
import { chunksOf } from '../../../src/peer/origin/origin.ts';
import { verifiedBlocks } from '../../../src/content/blocks.ts';
import type { Bytes } from '../../../src/content/bytes.ts';
import { BLOCK_BYTES } from '../../../src/content/record.ts';
import type { SealedRecord } from '../../../src/content/seal.ts';
import { delay } from '../job.ts';
import type { Site } from '../../site.ts';

/** How a live site's documents come into the store, and leave it. */

type KeepAlive = (work: Promise<unknown>) => void;

/** A write is looked into after each of these waits, since the worker does not see it end. */
const AFTER_WRITE_MS = [300, 3000];
const SEALING_MS = 1000;

async function store(
  { store }: Site,
  record: SealedRecord,
  ageMs: number,
  keepAlive: KeepAlive,
  blocks: AsyncGenerator<Bytes>,
): Promise<void> {
  try {
    for await (const block of store.keeping({ record, first: 0, keepAlive }, blocks, ageMs)) {
      void block;
    }
  } catch {
    // It was only a part, or something on the way has changed it.
  }
}

/** For a response that had no room for its record, or was sent on before it was signed. */
export async function keepUnsealed(
  site: Site,
  copy: Response,
  keepAlive: KeepAlive,
): Promise<void> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of chunksOf(copy)) {
      if ((size += chunk.length) > MAX_BUFFERED_BLOCKS * BLOCK_BYTES) return;
      chunks.push(chunk);
    }
  } catch {
    return;
  }
  // The last byte can come before the proxy has hashed it.
  for (const ms of [0, SEALING_MS]) {
    await delay(ms);
    const { record, ageMs = 0 } = (await site.visitor.ask(new URL(copy.url), 'omit')) ?? {};
    if (record) return store(site, record, ageMs, keepAlive, verifiedBlocks(record, chunks));
  }
}

/** Stores a copy of the response's body, if it is what the record states. Never rejects. */
export async function keepResponse(
  site: Site,
  record: SealedRecord,
  ageMs: number,
  copy: Response,
  keepAlive: KeepAlive,
): Promise<void> {
  const held = await site.store.sealed(record.path);
  // The browser's HTTP cache repeats an answer with the age that it first had.
  if ((held?.record.seal.signedAt ?? 0) >= record.seal.signedAt) {
    return void copy.body?.cancel().catch(() => undefined);
  }
  await store(site, record, ageMs, keepAlive, verifiedBlocks(record, chunksOf(copy)));
}

/** Stores what the proxy holds for a URL whose response the worker could not read. Never rejects. */
export async function adoptLive(site: Site, url: URL, keepAlive: KeepAlive): Promise<void> {
  const { record, ageMs = 0 } = (await site.visitor.ask(url, 'include')) ?? {};
  if (!record || (await site.store.sealed(record.path))?.record.version === record.version) return;
  const blocks =
    record.size === 0 ? verifiedBlocks(record, []) : await site.origin.document(record);
  if (typeof blocks !== 'string') await store(site, record, ageMs, keepAlive, blocks);
}

/** A POST or the like may have signed the visitor in, or changed the document at its URL. */
export async function afterWrite(site: Site, url: URL): Promise<void> {
  for (const ms of AFTER_WRITE_MS) {
    await delay(ms);
    const status = await site.visitor.ask(url, 'include');
    if (!status) return;
    const held = await site.store.sealed(url.pathname + url.search);
    const isOutdated = held && !status.isPersonal && held.record.version !== status.record?.version;
    if (isOutdated) await site.store.discard(held.record);
  }
}
