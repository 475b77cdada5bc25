import type { IncomingMessage } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { packageVersion } from '../files/package-root.ts';
import { decodedBody, MAX_BODY_BYTES } from '../proxy/body.ts';
import { dateOf, secondsOf, valueOf, type Fields } from '../proxy/fields.ts';
import type { Upstream } from '../proxy/upstream.ts';

export const READS_AT_ONCE = 2;
const LONGEST_SILENCE_MS = 30_000;
const LONGEST_READ_MS = 300_000;
const LONGEST_REST_MS = 10_000;
const LONGEST_RETRY_MS = 120_000;
const TRIES = 3;

export interface Reply {
  status: number;
  /** A `location` on the site is a path. */
  fields: Fields;
  /** Decoded. Absent if it is too large, or a stream with no end. */
  body: Buffer | undefined;
}

/** What the crawl reads from: a site, or a folder as a host would serve it. Rejects if nothing answers. */
export type Read = (target: string, fields?: Fields) => Promise<Reply>;

export const typeOf = ({ fields }: Pick<Reply, 'fields'>): string =>
  valueOf(fields, 'content-type')?.toLowerCase() ?? '';

/** How long a busy site asks to be left alone. */
function retryMsOf({ status, fields }: Reply): number | undefined {
  const given = valueOf(fields, 'retry-after');
  if (status !== 429 && !(status === 503 && given)) return undefined;
  const seconds = secondsOf(given) ?? (dateOf(given) - Date.now()) / 1000;
  return Math.min(1000 * (Number.isNaN(seconds) ? 5 : seconds), LONGEST_RETRY_MS);
}

/**
 * Reads a site as a visitor with no credentials. It asks for two things at a time, and rests after
 * each for as long as the site took over it, so a site that slows down is asked less.
 */
export class Reader {
  /** Between any two requests, as robots.txt may ask. */
  gapMs = 0;
  readonly #upstream: Upstream;
  readonly #signal: AbortSignal;
  /** When each free lane may be used again. */
  readonly #lanes = Array<number>(READS_AT_ONCE).fill(0);
  readonly #waiting: ((restedAt: number) => void)[] = [];
  #notBefore = 0;
  /** The site redirects until it is told that visitors come by HTTPS. */
  #wantsHttps = false;

  constructor(upstream: Upstream, signal: AbortSignal) {
    this.#upstream = upstream;
    this.#signal = signal;
  }

  readonly read: Read = async (target, fields = {}) => {
    for (let tries = 1; ; tries++) {
      const saidHttps = this.#wantsHttps;
      const reply = await this.#inTurn(target, fields);
      const retryMs = retryMsOf(reply);
      if (retryMs !== undefined) this.#notBefore = performance.now() + retryMs;
      const isUpgrade = !saidHttps && this.#isUpgrade(target, reply);
      this.#wantsHttps ||= isUpgrade;
      if (tries === TRIES || (retryMs === undefined && !isUpgrade)) return reply;
    }
  };

  #isUpgrade(target: string, { fields }: Reply): boolean {
    const { origin } = this.#upstream;
    const location = valueOf(fields, 'location');
    return (
      origin.protocol === 'http:' &&
      [target, `https://${origin.host}${target}`].includes(location ?? '')
    );
  }

  async #inTurn(target: string, fields: Fields): Promise<Reply> {
    let restedAt =
      this.#lanes.shift() ?? (await new Promise<number>((go) => this.#waiting.push(go)));
    try {
      for (let ms; (ms = Math.max(restedAt, this.#notBefore) - performance.now()) >= 1;)
        await delay(ms, undefined, { signal: this.#signal });
      this.#signal.throwIfAborted();
      const startedAt = performance.now();
      this.#notBefore = startedAt + this.gapMs;
      return await this.#fetch(target, fields, () => {
        restedAt = performance.now() + Math.min(performance.now() - startedAt, LONGEST_REST_MS);
      });
    } finally {
      const next = this.#waiting.shift();
      if (next) next(restedAt);
      else this.#lanes.push(restedAt);
    }
  }

  async #fetch(target: string, given: Fields, onAnswer: () => void): Promise<Reply> {
    const controller = new AbortController();
    const stop = (): void => controller.abort(this.#signal.reason);
    const giveUp = (): void => controller.abort(new DOMException('', 'TimeoutError'));
    const timers = [LONGEST_SILENCE_MS, LONGEST_READ_MS].map((ms) => setTimeout(giveUp, ms));
    this.#signal.addEventListener('abort', stop);
    const asked = {
      accept: ['text/html,*/*;q=0.8'],
      'accept-encoding': ['gzip'],
      'user-agent': [`Mozilla/5.0 (compatible; Hopcache/${packageVersion()})`],
      ...(this.#wantsHttps && { 'x-forwarded-proto': ['https'] }),
      ...given,
    };
    try {
      const { signal } = controller;
      const answer = await this.#upstream.send({ method: 'GET', target, fields: asked, signal });
      onAnswer();
      const fields = this.#upstream.fieldsOf(answer);
      const received = await bodyOf(answer, fields, () => timers[0]?.refresh());
      const body = received?.length ? await decodedBody(received, fields) : received;
      return { status: answer.statusCode ?? 502, fields, body };
    } catch (error) {
      throw controller.signal.reason ?? (error as AggregateError).errors?.[0] ?? error;
    } finally {
      timers.forEach(clearTimeout);
      this.#signal.removeEventListener('abort', stop);
    }
  }
}

async function bodyOf(
  answer: IncomingMessage,
  fields: Fields,
  onChunk: () => void,
): Promise<Buffer | undefined> {
  const isEndless = /^(text\/event-stream|multipart\/x-mixed)/.test(typeOf({ fields }));
  if (isEndless || Number(valueOf(fields, 'content-length')) > MAX_BODY_BYTES)
    return void answer.destroy();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of answer as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_BODY_BYTES) return undefined;
    chunks.push(chunk);
    onChunk();
  }
  return Buffer.concat(chunks);
}
