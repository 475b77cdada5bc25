import { verifyCatalogue, type Catalogue, type SignedCatalogue } from '../../content/catalogue.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import type { SiteConfig } from '../../content/site-config.ts';
import { webUrl } from '../config/options.ts';
import { siteConfig, type SiteOptions } from '../config/site-options.ts';
import { isUrl } from '../config/source.ts';
import { Reader, type Read, type Reply } from '../crawl/reader.ts';
import { causeOf, GatewayError } from '../failure.ts';
import { valueOf } from '../proxy/fields.ts';
import { Upstream } from '../proxy/upstream.ts';
import { SOME_SITE } from '../publish/references.ts';
import { hostOf, type FolderHost } from './folder-host.ts';

export type Settings = Omit<SiteConfig, 'precache'>;

/** The site that is being checked. */
export interface Subject {
  /** A folder has a made-up host. */
  root: URL;
  read: Read;
  folder?: FolderHost & { path: string };
  /** Otherwise it is judged as Hopcache would publish it with `options`. */
  isPublished: boolean;
  /** A published site's own, and otherwise those that it would get. */
  settings: Settings;
  options: SiteOptions;
  catalogue?: Catalogue | undefined;
  /** How the host answered for it. */
  catalogueReply?: Reply;
  /** The path and query, if the URL is on the site. */
  targetOf(href: string): string | undefined;
  close(): void;
}

function jsonOf<Value>({ status, body }: Reply): Value | undefined {
  try {
    return status === 200 ? ((JSON.parse(String(body)) as Value | null) ?? undefined) : undefined;
  } catch {
    return undefined;
  }
}

type Place = Pick<Subject, 'root' | 'read' | 'folder' | 'targetOf' | 'close'>;

function placeAt(
  root: URL,
  resolve: (href: string) => URL | undefined,
): Pick<Place, 'root' | 'targetOf'> {
  return {
    root,
    targetOf(href) {
      const url = resolve(href);
      return url?.pathname.startsWith(root.pathname) ? url.pathname + url.search : undefined;
    },
  };
}

async function openFolder(path: string): Promise<Place> {
  const host = await hostOf(path);
  const root = new URL(host.base, SOME_SITE);
  const own = (href: string): URL | undefined =>
    href.startsWith(SOME_SITE) ? new URL(href) : undefined;
  return {
    ...placeAt(root, own),
    read: host.read,
    folder: { ...host, path },
    close: () => undefined,
  };
}

async function openUrl(
  given: string,
  { originHost }: SiteOptions,
  signal: AbortSignal,
): Promise<Place> {
  const url = webUrl('The site', given);
  const root = new URL(url.pathname.replace(/[^/]*\.html?$/, '').replace(/\/?$/, '/'), url.origin);
  const upstream = new Upstream(new URL(url.origin), originHost);
  const { read } = new Reader(upstream, signal);
  const refuse = (cause: string): never => {
    upstream.close();
    signal.throwIfAborted();
    throw new GatewayError('origin', `Cannot check ${root.href}: ${cause}.`);
  };
  const home = await read(root.pathname).catch((error: unknown) => refuse(causeOf(error)));
  const location = valueOf(home.fields, 'location') ?? '';
  if (/^https?:/i.test(location)) refuse(`it redirects to ${location}. Check that address`);
  if (home.status >= 400) refuse(`it answers with status ${home.status}`);
  return {
    ...placeAt(root, (href) => upstream.resolve(href, '/')),
    read,
    close: () => upstream.close(),
  };
}

/** Rejects with a `GatewayError` if there is no such folder, or the site does not answer. */
export async function openSubject(
  source: string,
  options: SiteOptions,
  signal: AbortSignal,
  isSource = false,
): Promise<Subject> {
  const place = await (isUrl(source) ? openUrl(source, options, signal) : openFolder(source));
  const readOwn = (path: string): Promise<Reply> =>
    place
      .read(place.root.pathname + path)
      .catch(() => ({ status: 502, fields: {}, body: undefined }));
  const found = isSource ? undefined : jsonOf<Partial<Settings>>(await readOwn(OWN_PATHS.site));
  if (typeof found?.site !== 'string' || !Array.isArray(found.signaling)) {
    const settings = { ...siteConfig('', options), isLive: !place.folder || undefined };
    return { ...place, isPublished: false, settings, options };
  }
  const settings = { ...siteConfig(found.site, {}), ...found };
  const catalogueReply = await readOwn(OWN_PATHS.catalogue);
  const signed = jsonOf<SignedCatalogue>(catalogueReply);
  const opened = signed && (await verifyCatalogue(found.site, signed).catch(() => undefined));
  const catalogue = typeof opened === 'object' ? opened : undefined;
  return { ...place, isPublished: true, settings, options, catalogue, catalogueReply };
}
