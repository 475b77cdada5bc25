import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Catalogue } from '../trust/catalogue.ts';
import { OWN_PATHS } from '../trust/paths.ts';
import { mediaTypeOf } from './content-type.ts';
import type { SiteDocument } from './documents.ts';
import { causeOf, codeOf, type Warn } from './failure.ts';
import type { OwnFile } from './own-files.ts';
import type { Publisher } from './publisher.ts';
import { inMemory, onDisk, type Representation } from './representation.ts';
import { respond, respondPlainly } from './respond.ts';
import { openSource, SourceChanged } from './source-file.ts';
import type { Route } from './staff/route.ts';

/** How often a request follows a file that keeps changing before it gives up. */
const ATTEMPTS = 3;

export interface Site {
  publisher: Publisher;
  ownFiles: OwnFile[];
  bulletins: Route;
  /** Signs what changed. Never rejects. */
  rescan(): Promise<unknown>;
  /** Signs changes that are known but still waiting. */
  flush(): Promise<void>;
  warn: Warn;
}

/** The path is left as sent. It is only ever a key to look up, and never reaches the disk. */
function splitTarget(target: string): { pathname: string; query: string } {
  const [, pathname, query = ''] = /^(?:https?:\/\/[^/?]*)?([^?#]*)(\?[^#]*)?/i.exec(target) ?? [];
  return { pathname: pathname || '/', query };
}

function representOwn({ path, bytes, immutable }: OwnFile): Representation {
  const type = mediaTypeOf(path);
  return inMemory(bytes, {
    'content-type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
    ...(immutable && { 'cache-control': 'public, max-age=31536000, immutable' }),
  });
}

const isOutOfDate = (error: unknown): boolean =>
  error instanceof SourceChanged ||
  ['ENOENT', 'ENOTDIR', 'EISDIR', 'ELOOP', 'EACCES'].includes(codeOf(error) ?? '');

/** Answers HTTP requests for a published folder and for Hopcache's own files. */
export function siteHandler(site: Site): RequestListener {
  const { publisher, ownFiles, bulletins, rescan, flush, warn } = site;
  const own = new Map(ownFiles.map((file) => [`/${file.path}`, representOwn(file)]));
  const catalogues = new WeakMap<Catalogue, Representation>();

  function representCatalogue(catalogue: Catalogue): Representation {
    const body =
      catalogues.get(catalogue) ??
      inMemory(Buffer.from(JSON.stringify(catalogue.signed)), {
        'content-type': 'application/json',
      });
    catalogues.set(catalogue, body);
    return body;
  }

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

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, query } = splitTarget(request.url ?? '');
    if (pathname === `/${OWN_PATHS.bulletins}`) return bulletins(request, response, query);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return respondPlainly(response, 405, 'Use GET or HEAD.', { allow: 'GET, HEAD' });
    }
    const isCatalogue = pathname === `/${OWN_PATHS.catalogue}`;
    const ownFile = isCatalogue ? representCatalogue(publisher.catalogue) : own.get(pathname);
    if (ownFile) return respond(request, response, ownFile);

    if (!publisher.find(pathname)) await flush();
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const found = publisher.find(pathname);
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
  }

  return (request, response) => {
    handle(request, response).catch((error: unknown) => {
      if (response.headersSent) return void response.destroy();
      warn(`Could not answer a request: ${causeOf(error)}.`);
      respondPlainly(response, 500, 'The server could not read this document.');
    });
  };
}
