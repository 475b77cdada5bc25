import type { Frame } from 'puppeteer-core';
import { html, noise } from '../../e2e/fixtures/files.ts';
import { checkSource, type Contestant } from '../contestant.ts';
import { peakMemory } from '../footprint.ts';
import type { Part, Result } from '../part.ts';
import type { Host, Stage } from '../stage.ts';
import { NO_RESCUE, openVisitor, waitForNeighbours, waitUntilStored } from '../visitor.ts';

const SIZES_MB = [50, 500];
/** Neither document fits. */
const SMALL_STORE_BYTES = 20e6;
/** The page stops reading after its first chunk, for this long for each MB of the document. */
const STOP_MS_A_MB = 40;
/** Holding even a quarter of the larger document's extra bytes would come to more than this. */
const FLAT = { atMost: 1.3 };

/** SHA-256 would need the whole body in memory, as WebCrypto takes no stream. */
function checksum(bytes: Uint8Array, start: number): number {
  let sum = start;
  for (let at = 0; at < bytes.length; at++) sum = (Math.imul(sum, 31) + (bytes[at] as number)) | 0;
  return sum;
}

/** Runs in the page, and keeps nothing of what it reads. */
async function stream(path: string, stopMs: number) {
  const response = await fetch(path);
  const reader = (response.body as ReadableStream<Uint8Array>).getReader();
  let sum = 0;
  for (let next, isFirst = true; !(next = await reader.read()).done; isFirst = false) {
    sum = checksum(next.value, sum);
    if (isFirst) await new Promise((resolve) => setTimeout(resolve, stopMs));
  }
  return { sum, cacheStatus: response.headers.get('cache-status') ?? '' };
}

async function openReader(stage: Stage, host: Host): Promise<Frame> {
  const frame = await openVisitor(stage, host);
  await frame.evaluate(`globalThis.checksum = ${checksum}`);
  return frame;
}

/** The visitor keeps the links that it has, and makes no more. */
const seal = (frame: Frame): Promise<void> =>
  frame.page().evaluate(() => {
    RTCPeerConnection.prototype.setRemoteDescription = () => Promise.reject(new Error('Sealed.'));
  });

export const memory: Part = {
  title: `peak memory with a ${SIZES_MB[1]} MB document, against one of ${SIZES_MB[0]} MB`,
  rounds: 1,
  async measure(stage) {
    const documents = SIZES_MB.map((size) => {
      const bytes = noise(size * 1e6);
      return { size, path: `/${size}.bin`, bytes, sum: checksum(bytes, 0) };
    });
    const files = Object.fromEntries(documents.map(({ path, bytes }) => [path, bytes]));
    const folder = await stage.folderOf({ 'index.html': html('Benchmark'), ...files });
    const serve = (settings: Record<string, number>): Promise<Host> =>
      stage.serve(folder, { ...NO_RESCUE, settings });
    const result: Result = { basis: [], figures: [] };

    async function compare(reader: Contestant, isKept: boolean, others: Contestant[] = []) {
      const watched = [reader, ...others];
      const frames = watched.map(({ frame }) => frame);
      const peaks: number[][] = [];
      for (const { size, path, sum } of documents) {
        const load = async (): Promise<void> => {
          const loaded = await reader.frame.evaluate(stream, path, size * STOP_MS_A_MB);
          if (loaded.sum !== sum) throw new Error(`${reader.name} got wrong bytes for ${path}.`);
          checkSource(reader, { path, cacheStatus: loaded.cacheStatus, sha256: '' });
          if (isKept) await waitUntilStored(reader.frame, [path]);
        };
        peaks.push(await peakMemory(frames, load));
      }
      for (const [at, { name }] of watched.entries()) {
        const [small = NaN, large = NaN] = peaks.map((each) => each[at]);
        result.basis.push(
          { name: `${name}, ${SIZES_MB[0]} MB`, value: small, unit: 'MB' },
          { name: `${name}, ${SIZES_MB[1]} MB`, value: large, unit: 'MB' },
        );
        result.figures.push({ name, value: large / small, unit: '×', target: FLAT });
      }
    }

    const fromOrigin = { detail: 'origin', hops: 0 } as const;
    const cramped = await openReader(stage, await serve({ storeBytes: SMALL_STORE_BYTES }));
    await compare({ name: 'from the origin, no room', frame: cramped, source: fromOrigin }, false);
    await cramped.page().browser().close();

    // Nothing is prefetched, so that each document moves while it is being watched.
    const host = await serve({ prefetchBytes: 0 });
    const holder = await openReader(stage, host);
    await compare({ name: 'from the origin, stored', frame: holder, source: fromOrigin }, true);
    const relay = await openReader(stage, host);
    await Promise.all([waitForNeighbours(holder), waitForNeighbours(relay)]);
    await seal(holder);
    const asker = await openReader(stage, host);
    await waitForNeighbours(asker);
    await compare(
      { name: 'from a peer, stored', frame: asker, source: { detail: 'peer', hops: 2 } },
      true,
      [
        { name: 'its relay', frame: relay },
        { name: 'its holder', frame: holder },
      ],
    );
    return result;
  },
};
