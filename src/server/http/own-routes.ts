import type { Catalogue } from '../../content/catalogue.ts';
import { headOf } from '../../content/parts/head.ts';
import { documentPath, OWN_PATHS, pathOfPart } from '../../content/paths.ts';
import { mediaTypeOf } from '../publish/content-type.ts';
import type { OwnFile, OwnFiles } from '../publish/own-files.ts';
import type { Publisher } from '../publish/publisher.ts';
import { brotli, inMemory, type Representation } from './representation.ts';
import { refusesMethod, respond, respondPlainly, splitTarget } from './respond.ts';
import type { Handler } from './site-handler.ts';
import type { Route } from '../staff/route.ts';

export interface OwnParts {
  publisher: Publisher;
  ownFiles: OwnFiles;
  isRemoved: boolean;
  bulletins: Route;
  poster: Route;
}

export function represent(
  { path, bytes, immutable, readBrotli }: OwnFile,
  isLasting = true,
): Representation {
  const type = mediaTypeOf(path);
  const headers = {
    'content-type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
    ...(immutable && { 'cache-control': 'public, max-age=31536000, immutable' }),
  };
  return inMemory(bytes, headers, async () => (await readBrotli?.()) ?? brotli(bytes, isLasting));
}

/** Answers at Hopcache's own paths, and leaves all others to `site`. */
export function ownRoutes(parts: OwnParts, site: Handler): Handler {
  const { publisher, ownFiles } = parts;
  const catalogues = new WeakMap<Catalogue, Representation>();

  function representCatalogue(catalogue: Catalogue): Representation {
    const bytes = (): Buffer => Buffer.from(JSON.stringify(catalogue.signed));
    const body =
      catalogues.get(catalogue) ?? inMemory(bytes(), { 'content-type': 'application/json' });
    catalogues.set(catalogue, body);
    return body;
  }

  const sending =
    (body: () => Representation | Promise<Representation>): Route =>
    async (request, response) => {
      if (!refusesMethod(request, response)) await respond(request, response, await body());
    };
  const routes = new Map<string, Route>([
    [OWN_PATHS.bulletins, parts.bulletins],
    [OWN_PATHS.poster, parts.poster],
    [OWN_PATHS.catalogue, sending(() => representCatalogue(publisher.catalogue))],
  ]);
  for (const file of ownFiles.files) {
    const body = represent(file);
    const path = documentPath(file.path);
    for (const each of [file.path, path])
      routes.set(
        each,
        sending(() => body),
      );
    if (path.endsWith('/'))
      routes.set(path.slice(0, -1), async (_request, response) =>
        respondPlainly(response, 301, '', { location: `/${path}` }),
      );
  }
  let worker: { bytes: Buffer; body: Representation } | undefined;
  routes.set(
    ownFiles.worker.path,
    sending(async () => {
      const file = await ownFiles.worker.read(publisher.tree !== undefined);
      if (!worker?.bytes.equals(file.bytes))
        worker = { bytes: file.bytes, body: represent(file, file.path === OWN_PATHS.worker) };
      return worker.body;
    }),
  );

  function partAt(path: string): Route | undefined {
    const { tree } = publisher;
    if (!tree || parts.isRemoved) return undefined;
    const isHead = path === OWN_PATHS.head;
    const name = path.slice(OWN_PATHS.parts.length, -'.json'.length);
    const value = isHead
      ? headOf(publisher.catalogue, tree)
      : path === pathOfPart(name) && tree.parts.get(name);
    if (!value) return undefined;
    return sending(() =>
      represent({ path, bytes: Buffer.from(JSON.stringify(value)), immutable: !isHead }, false),
    );
  }

  // A worker that finds no catalogue looks for its successor.
  if (parts.isRemoved) {
    routes.set(OWN_PATHS.catalogue, async (_request, response) =>
      respondPlainly(response, 410, 'Hopcache has been removed from this site.'),
    );
  }

  return (request, response) => {
    const { pathname, query } = splitTarget(request.url ?? '');
    const route = routes.get(pathname.slice(1)) ?? partAt(pathname.slice(1));
    return route?.(request, response, query) ?? site(request, response);
  };
}
