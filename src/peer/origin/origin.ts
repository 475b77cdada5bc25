import type { Copy } from '../../core/document.ts';
import { started, verifiedBlocks, WrongBytes } from '../../content/blocks.ts';
import { concat, type Bytes } from '../../content/bytes.ts';
import { OWN_PATHS, urlPathOf } from '../../content/paths.ts';
import { BLOCK_BYTES, etagOf, isPublicCopy, type DocumentRecord } from '../../content/record.ts';
import { MAX_BUFFERED_BLOCKS } from '../transfer/body.ts';
import { isCompressible } from '../link/compression.ts';

/** Marks a page's request as meant for the origin itself. The worker leaves it alone. */
export const DIRECT_HEADER = 'hopcache-direct';

/** Asks a proxy for this very version of a sealed document, fresh or not. */
export const VERSION_HEADER = 'hopcache-version';

/** A plugin's stand-in for `fetch`. */
export type Fetch = (url: URL, init: RequestInit) => Promise<Response>;

/** Where the origin has a document, and the headers that ask for it. */
export function placeOf(record: DocumentRecord): { url: string; headers: Record<string, string> } {
  const { path, seal, version } = record;
  if (isPublicCopy(record)) return { url: `./${OWN_PATHS.copies}${version}`, headers: {} };
  return seal
    ? { url: `.${path}`, headers: { [VERSION_HEADER]: version } }
    : { url: `.${urlPathOf(path)}`, headers: {} };
}

type Watch = <T extends { value?: Uint8Array | undefined }>(read: Promise<T>) => Promise<T>;

export async function* chunksOf(
  { body }: Response,
  watch: Watch = (read) => read,
): AsyncGenerator<Uint8Array> {
  const reader = body?.getReader();
  if (!reader) return;
  try {
    for (let next; !(next = await watch(reader.read())).done;) yield next.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

/** Rejects once it has passed `maxBytes`. */
export async function textOf(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > maxBytes) throw new RangeError(`It is over ${maxBytes} bytes.`);
    parts.push(chunk);
  }
  return new TextDecoder().decode(concat(parts));
}

export interface OriginOptions {
  /** Where to ask, if not at the record's own path. */
  url?: URL;
  /** The block to start at. */
  first?: number;
  /** The block after the last that is needed. */
  end?: number | undefined;
  /** This version is stored, so the origin need only vouch for it. */
  isHeld?: boolean;
  /** None of a short text is given until all of it holds, as a host may have changed it anywhere. */
  isGathered?: boolean | undefined;
  fetch?: Fetch | undefined;
  cache?: RequestCache;
  signal?: AbortSignal;
}

/**
 * `unchanged`: the stored version still holds. `different`: something answered, but not with what
 * was signed. `down`: nothing answered in time, or only with a server's error.
 */
export type OriginAnswer = AsyncGenerator<Bytes> | 'unchanged' | 'different' | 'down';

/** A document as it is when the origin has vouched for it. Only a proxy's copy has an age by then. */
export function vouchedCopy(
  { path: key, version, size, ttlSeconds }: DocumentRecord,
  ageMs = 0,
): Copy {
  return { key, version, size, ttlMs: ttlSeconds * 1000, ageMs };
}

interface Opened {
  response: Response;
  chunks: AsyncGenerator<Uint8Array>;
}

/** However busy the origin is with others, one request waits no more than this many timeouts. */
const MAX_TIMEOUTS = 15;

/**
 * Fetches from a site's origin. Silence for `timeoutMs`, before or during a body, is a failure. On a
 * slow link requests queue behind each other, so bytes for any of them break the silence.
 */
export class Origin {
  /** The time until a response begins. It rises at once, and falls by halves. */
  latencyMs: number | undefined;
  timeoutMs: number;
  /** Of all bodies so far. */
  receivedBytes = 0;
  #heardAt = -Infinity;
  readonly #root: string;

  constructor(root: string, timeoutMs: number) {
    this.#root = root;
    this.timeoutMs = timeoutMs;
  }

  /** Public bytes only: it sends no credentials, and verifies all that it yields. */
  async document(record: DocumentRecord, options: OriginOptions = {}): Promise<OriginAnswer> {
    const answer = await this.#piece(record, options);
    return typeof answer === 'string' ? answer : started(this.#pieces(record, answer, options));
  }

  /** Each piece is asked for when the reader has finished the one before. */
  async *#pieces(
    record: DocumentRecord,
    opening: AsyncGenerator<Bytes>,
    options: OriginOptions,
  ): AsyncGenerator<Bytes> {
    const { end = record.blocks.length, signal } = options;
    let { first = 0 } = options;
    for (let piece: OriginAnswer = opening; typeof piece !== 'string';) {
      for await (const block of piece) {
        first++;
        yield block;
      }
      if (first >= end) return;
      signal?.throwIfAborted();
      piece = await this.#piece(record, { ...options, first, isHeld: false });
    }
    throw new Error(`The origin did not finish ${record.path}.`);
  }

  async #piece(record: DocumentRecord, options: OriginOptions): Promise<OriginAnswer> {
    const { first = 0, isHeld, cache = 'no-store', signal } = options;
    const end = pieceEnd(record, options);
    const last = end < record.blocks.length ? end * BLOCK_BYTES - 1 : '';
    const { url, headers } = placeOf(record);
    if (isHeld) headers['if-none-match'] = etagOf(record);
    if (first > 0 || last) headers.range = `bytes=${first * BLOCK_BYTES}-${last}`;
    try {
      const init: RequestInit = { headers, cache, signal, credentials: 'omit' };
      const { response, chunks } = await this.openDocument(options.url ?? url, init, options.fetch);
      const { status } = response;
      if (status === 206) return await started(verifiedBlocks(record, chunks, first, end));
      if (status === 200) {
        const blocks = skip(first, verifiedBlocks(record, chunks));
        return await started(options.isGathered && isShortText(record) ? gathered(blocks) : blocks);
      }
      void response.body?.cancel().catch(() => undefined);
      if (status === 304 && isHeld) return 'unchanged';
      return status >= 500 || status === 429 ? 'down' : 'different';
    } catch (error) {
      return error instanceof WrongBytes ? 'different' : 'down';
    }
  }

  /** As `open`. A bucket behind a CDN refuses a folder's address, and serves its index by name. */
  async openDocument(path: string | URL, init: RequestInit, send?: Fetch): Promise<Opened> {
    const opened = await this.open(path, init, send);
    const url = new URL(path, this.#root);
    if (![403, 404].includes(opened.response.status) || !url.pathname.endsWith('/')) return opened;
    void opened.response.body?.cancel().catch(() => undefined);
    return this.open(new URL('index.html', url), init, send);
  }

  /** `path` is relative to the site's root. */
  async open(path: string | URL, init: RequestInit, send: Fetch = fetch): Promise<Opened> {
    init.signal?.throwIfAborted();
    const controller = new AbortController();
    init.signal?.addEventListener('abort', () => controller.abort());
    const isFromNetwork = init.cache !== 'force-cache';
    const inTime = async <T>(step: Promise<T>): Promise<T> => {
      const result = await this.#unlessSilent(step, controller);
      if (isFromNetwork) this.#heardAt = performance.now();
      return result;
    };
    const askedAt = performance.now();
    const response = await inTime(
      send(new URL(path, this.#root), { ...init, signal: controller.signal }),
    );
    const tookMs = performance.now() - askedAt;
    if (isFromNetwork) this.latencyMs = Math.max(tookMs, (tookMs + (this.latencyMs ?? 0)) / 2);
    const counted: Watch = async (read) => {
      const next = await inTime(read);
      if (isFromNetwork) this.receivedBytes += next.value?.length ?? 0;
      return next;
    };
    return { response, chunks: chunksOf(response, counted) };
  }

  #unlessSilent<T>(step: Promise<T>, controller: AbortController): Promise<T> {
    const lastChance = performance.now() + MAX_TIMEOUTS * this.timeoutMs;
    const check = (): void => {
      const leftMs = Math.min(this.#heardAt + this.timeoutMs, lastChance) - performance.now();
      if (leftMs > 0) timer = setTimeout(check, leftMs);
      else controller.abort();
    };
    let timer = setTimeout(check, this.timeoutMs);
    return step.finally(() => clearTimeout(timer));
  }
}

function pieceEnd({ blocks, headers }: DocumentRecord, options: OriginOptions): number {
  const { first = 0, end = blocks.length } = options;
  // No host compresses a range, and on a poor uplink that matters more than memory does.
  const isWholeText =
    end - first === blocks.length && isCompressible(headers['content-type'] ?? '');
  return isWholeText ? end : Math.min(end, first + MAX_BUFFERED_BLOCKS);
}

const isShortText = ({ blocks, headers }: DocumentRecord): boolean =>
  blocks.length <= MAX_BUFFERED_BLOCKS && isCompressible(headers['content-type'] ?? '');

async function* gathered(blocks: AsyncGenerator<Bytes>): AsyncGenerator<Bytes> {
  const all: Bytes[] = [];
  for await (const block of blocks) all.push(block);
  yield* all;
}

/** For a host that ignores Range. */
async function* skip(count: number, blocks: AsyncGenerator<Bytes>): AsyncGenerator<Bytes> {
  let index = 0;
  for await (const block of blocks) if (index++ >= count) yield block;
}
