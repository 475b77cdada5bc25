import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { SiteDocument } from '../publish/documents.ts';
import { causeOf, codeOf, type Warn } from '../failure.ts';
import type { Publisher } from '../publish/publisher.ts';
import { onDisk } from './representation.ts';
import { refusesMethod, respond, respondPlainly, splitTarget } from './respond.ts';
import { openSource, SourceChanged } from '../files/source-file.ts';

/** How often a request follows a file that keeps changing before it gives up. */
const ATTEMPTS = 3;

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface Site {
  publisher: Publisher;
  /** The page for a single-page app's routes. */
  fallback: string | undefined;
  /** Signs what changed. Never rejects. */
  rescan(): Promise<unknown>;
  /** Signs changes that are known but still waiting. */
  flush: (() => Promise<void>) | undefined;
}

const isOutOfDate = (error: unknown): boolean =>
  error instanceof SourceChanged ||
  ['ENOENT', 'ENOTDIR', 'EISDIR', 'ELOOP', 'EACCES'].includes(codeOf(error) ?? '');

async function sendDocument(
  request: IncomingMessage,
  response: ServerResponse,
  { record, source }: SiteDocument,
  status: 200 | 404,
): Promise<void> {
  if (!source) {
    const location = record.headers.location + splitTarget(request.url ?? '').query;
    return respondPlainly(response, record.status, '', { location });
  }
  const file = await openSource(source);
  try {
    await respond(request, response, onDisk(record, file, source.insertion), status);
  } finally {
    await file.close();
  }
}

/** Answers HTTP requests for a publisher's files. */
export function siteHandler({ publisher, fallback, rescan, flush }: Site): Handler {
  return async (request, response) => {
    if (refusesMethod(request, response)) return;
    const { pathname } = splitTarget(request.url ?? '');
    const isRoute = fallback !== undefined && request.headers.accept?.includes('text/html');
    if (!publisher.find(pathname)) await flush?.();
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const found = publisher.find(pathname) ?? (isRoute ? publisher.find(fallback) : undefined);
      const document = found ?? publisher.find('/404.html');
      if (!document || (!found && !document.source)) {
        return respondPlainly(response, 404, 'There is nothing at this address.');
      }
      try {
        return await sendDocument(request, response, document, found ? 200 : 404);
      } catch (error) {
        if (!isOutOfDate(error)) throw error;
        publisher.distrust(document);
        await rescan();
        // A cut connection is the only way left to say that the body is not whole.
        if (response.headersSent) return void response.destroy();
      }
    }
    respondPlainly(response, 503, 'The site is being updated. Try again.', { 'retry-after': '1' });
  };
}

export const guarded =
  (handler: Handler, warn: Warn): RequestListener =>
  (request, response) => {
    handler(request, response).catch((error: unknown) => {
      if (response.headersSent) return void response.destroy();
      warn(`Could not answer a request: ${causeOf(error)}.`);
      respondPlainly(response, 500, 'The server could not read this document.');
    });
  };
