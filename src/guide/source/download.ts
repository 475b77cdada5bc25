import { causeOf } from '../../server/failure.ts';
import { MAX_SCHEDULE_BYTES, ScheduleError } from '../readers/reading.ts';
import { exportAt, exportsBeside, nameOf } from './address.ts';

/** A large event's export is made on demand, which can take a while to begin. */
export const LIMITS = { silenceMs: 60_000, totalMs: 300_000 };

export interface Download {
  bytes: Buffer;
  url: URL;
  /** To ask whether it has changed. */
  conditions: Record<string, string>;
}

const isWebPage = (bytes: Buffer): boolean =>
  /^\s*(<!--[^]*?-->\s*)*<(!doctype html|html)\b/i.test(
    bytes.toString('utf8', 0, 1000).replace(/^\ufeff/, ''),
  );

async function fetchWhole(
  url: URL,
  last: Download | undefined,
  outer: AbortSignal | undefined,
): Promise<Download> {
  const late = new AbortController();
  const timers = Object.values(LIMITS).map((ms) =>
    setTimeout(() => late.abort(new DOMException('', 'TimeoutError')), ms),
  );
  const signal = AbortSignal.any([late.signal, ...(outer ? [outer] : [])]);
  const plain = Object.assign(new URL(url), { username: '', password: '' });
  const login =
    url.username &&
    Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64');
  try {
    const response = await fetch(plain, {
      signal,
      headers: { ...last?.conditions, ...(login && { authorization: `Basic ${login}` }) },
    });
    const { status, headers } = response;
    if (status === 304 && last) return last;
    const tooLarge = new Error(
      `it is over ${MAX_SCHEDULE_BYTES / 1e6} MB, which is too large for a schedule`,
    );
    if (status !== 200)
      throw new Error(
        [401, 403].includes(status) ? `it is not public (status ${status})` : `status ${status}`,
      );
    if (Number(headers.get('content-length')) > MAX_SCHEDULE_BYTES) throw tooLarge;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (response.body ?? []) as unknown as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > MAX_SCHEDULE_BYTES) throw tooLarge;
      chunks.push(chunk);
      timers[0]?.refresh();
    }
    const [etag, modified] = [headers.get('etag'), headers.get('last-modified')];
    const conditions = {
      ...(etag && { 'if-none-match': etag }),
      ...(modified && { 'if-modified-since': modified }),
    };
    return { bytes: Buffer.concat(chunks), url, conditions };
  } finally {
    timers.forEach(clearTimeout);
    late.abort();
  }
}

/** Resolves to `last` itself if the server says that nothing has changed. Rejects with a `ScheduleError`. */
export async function download(
  address: string,
  last?: Download,
  signal?: AbortSignal,
): Promise<Download> {
  try {
    const found = await fetchWhole(last?.url ?? exportAt(address), last, signal);
    if (!isWebPage(found.bytes)) return found;
    for (const url of exportsBeside(found.url, found.bytes.toString())) {
      const beside = await fetchWhole(url, undefined, signal).catch(() => undefined);
      if (beside && !isWebPage(beside.bytes)) return beside;
    }
    throw new Error(
      'it is a web page, perhaps one to sign in on. Give the address of a public XML, JSON, iCalendar or CSV export',
    );
  } catch (error) {
    signal?.throwIfAborted();
    const cause = (error as Error).cause ?? error;
    throw new ScheduleError(
      `Cannot download ${nameOf(address)}: ${causeOf((cause as AggregateError).errors?.[0] ?? cause)}.`,
      { cause: error },
    );
  }
}
