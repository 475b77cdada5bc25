import http, { type ClientRequest, type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import type { Duplex, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { codeOf } from '../failure.ts';
import type { Asking } from './asking.ts';
import { endToEnd, type Fields } from './fields.ts';

/** Long enough for a long poll. */
const LONGEST_SILENCE_MS = 300_000;

export interface Sending {
  method: string;
  target: string;
  fields: Fields;
  body?: Readable | undefined;
  signal?: AbortSignal | undefined;
  /** Gets any early hints. */
  client?: ServerResponse | undefined;
}

/** The one host that the proxy talks to. A request gives only the path, whatever it looks like. */
export class Upstream {
  readonly origin: URL;
  /** The name that the origin knows itself by, if that is not its address. */
  readonly host: string | undefined;
  readonly #protocol: typeof http | typeof https;
  readonly #agent: http.Agent;

  constructor(origin: URL, host?: string) {
    this.origin = origin;
    this.host = host;
    this.#protocol = origin.protocol === 'https:' ? https : http;
    this.#agent = new this.#protocol.Agent({ keepAlive: true, timeout: 4000 });
  }

  /** Rejects if no answer begins. */
  send(sending: Sending): Promise<IncomingMessage> {
    const { body, client } = sending;
    return new Promise((resolve, reject) => {
      const sent = this.#open(sending);
      let isAnswered = false;
      sent.setTimeout(LONGEST_SILENCE_MS, () => sent.destroy(new DOMException('', 'TimeoutError')));
      sent.on('information', ({ statusCode, headers: { link } }) => {
        if (statusCode === 103 && link && client) hintEarly(client, link);
      });
      sent.on('response', (answer) => {
        isAnswered = true;
        resolve(answer);
      });
      sent.on('error', (error) => {
        // The origin closed an idle connection just as it was taken up again.
        const isRace = sent.reusedSocket && codeOf(error) === 'ECONNRESET' && !isAnswered;
        if (isRace && !body && ['GET', 'HEAD'].includes(sending.method))
          resolve(this.send(sending));
        else reject(error);
      });
      if (body) body.pipe(sent);
      else sent.end();
    });
  }

  /** The answer's fields. An address on the origin becomes one on the proxy. */
  fieldsOf(answer: IncomingMessage): Fields {
    const fields = endToEnd(answer);
    for (const name of ['location', 'content-location']) {
      const [value = ''] = fields[name] ?? [];
      const url = /^(https?:)?\/\//i.test(value) ? this.resolve(value, '/') : undefined;
      if (url) fields[name] = [url.href.slice(url.origin.length).replace(/^\/(?=\/)/, '/./')];
    }
    return fields;
  }

  /** Undefined if the reference leads off the origin. */
  resolve(reference: string, target: string): URL | undefined {
    const base = this.origin.origin + target;
    const url = URL.canParse(reference, base) ? new URL(reference, base) : undefined;
    const isOwn =
      url?.origin === this.origin.origin || (url && url.host === this.host?.toLowerCase());
    return isOwn ? url : undefined;
  }

  /** Joins a WebSocket's two ends, or passes on the origin's refusal. */
  tunnel(
    { target, fields }: Pick<Asking, 'target' | 'fields'>,
    client: Duplex,
    head: Buffer,
  ): void {
    const asked = { ...fields, connection: ['upgrade'], upgrade: ['websocket'] };
    const sent = this.#open({ method: 'GET', target, fields: asked });
    const ignore = (): void => undefined;
    const begin = ({ statusCode, statusMessage }: IncomingMessage, given: Fields): void => {
      const lines = Object.entries(given).flatMap(([name, values]) =>
        values.map((value) => `${name}: ${value}\r\n`),
      );
      client.write(`HTTP/1.1 ${statusCode} ${statusMessage}\r\n${lines.join('')}\r\n`, 'latin1');
    };
    client.on('error', ignore).once('close', () => sent.destroy());
    sent.on('error', () => client.end('HTTP/1.1 502 Bad Gateway\r\nconnection: close\r\n\r\n'));
    sent.on('response', (answer) => {
      begin(answer, { ...this.fieldsOf(answer), connection: ['close'] });
      pipeline(answer, client).catch(ignore);
    });
    sent.on('upgrade', (answer, server, early) => {
      begin(answer, answer.headersDistinct as Fields);
      server.setTimeout(0).setNoDelay().unshift(early);
      client.unshift(head);
      // The two pipelines alone take most of the ten listeners at which Node warns of a leak.
      for (const end of [client, server]) end.setMaxListeners(20);
      Promise.all([pipeline(client, server), pipeline(server, client)]).catch(ignore);
    });
    sent.end();
  }

  close(): void {
    this.#agent.destroy();
  }

  #open({ method, target, fields, body, signal }: Sending): ClientRequest {
    const headers: http.OutgoingHttpHeaders = { ...fields, ...(this.host && { host: this.host }) };
    // Node would otherwise send the body of a GET or DELETE with nothing to mark its end.
    if (body && !fields['content-length']) headers['transfer-encoding'] = 'chunked';
    return this.#protocol.request(this.origin, {
      method,
      path: target,
      headers,
      signal,
      agent: this.#agent,
    });
  }
}

function hintEarly(client: ServerResponse, link: string | string[]): void {
  try {
    if (!client.headersSent)
      client.writeEarlyHints({ link: [link].flat().flatMap((line) => line.split(/,\s*(?=<)/)) });
  } catch {
    // Node refuses some valid links, and a hint can be done without.
  }
}
