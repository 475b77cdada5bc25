import { matchesUrlPath } from '../../content/path-patterns.ts';
import { documentPath, documentPathOfUrl, isOwnPath, urlPathOf } from '../../content/paths.ts';
import { publicKeyOf, targetOfKey } from '../../content/public-site.ts';
import { isPublicCopy, measure, type DocumentRecord } from '../../content/record.ts';
import { crawl, type Lead } from '../crawl/frontier.ts';
import { typeOf, type Reply } from '../crawl/reader.ts';
import { Scope } from '../crawl/scope.ts';
import { readSitemap } from '../crawl/sitemap.ts';
import { causeOf } from '../failure.ts';
import { splitTarget } from '../http/respond.ts';
import { isPage } from '../proxy/body.ts';
import { valueOf, type Fields } from '../proxy/fields.ts';
import { textOf } from '../publish/encoding.ts';
import { isLoaded, referencesIn, type Reference, type Role } from '../publish/references.ts';
import { pageFactsOf, scriptFactsOf, type PageFacts, type ScriptFacts } from './facts.ts';
import type { Subject } from './subject.ts';

/** For each page that may be read. */
const FILES_A_PAGE = 4;

/** One document, as it was found. */
export interface Seen extends ScriptFacts {
  /** From the site's root. On a live site it has its query. */
  key: string;
  target: string;
  role: Role;
  /** 0 if there was no answer. */
  status: number;
  failure?: string;
  fields: Fields;
  size: number;
  /** The publisher means it to be shared. */
  isMeant: boolean;
  record?: DocumentRecord | undefined;
  /** How the bytes differ from those that were signed. */
  change?: 'line-ends' | 'other';
  references: Reference[];
  /** Present on a whole page. */
  page?: PageFacts | undefined;
}

export interface Survey extends Subject {
  seen: Map<string, Seen>;
  /** The shared pages that open. */
  pages: Seen[];
  isCutShort: boolean;
  /** What a page loads, and what that loads in turn. */
  loadedBy(page: Seen): (Reference & { seen: Seen | undefined })[];
  /** The key under which a URL would be seen, if it is on the site. */
  keyOf(href: string): string | undefined;
}

export interface SurveyOptions {
  maxPages: number;
  signal: AbortSignal;
  onProgress?: ((done: number, found: number) => void) | undefined;
}

/** Turns the site's URLs into documents, by the rules that its worker has or would have. */
function namingOf({ root, settings, options, catalogue }: Subject): {
  leadTo(target: string | undefined, role: Role): (Lead & { isMeant: boolean }) | undefined;
  recordOf(key: string): DocumentRecord | undefined;
} {
  const { live } = catalogue?.signed.content ?? {};
  const { paths = ['/*'], ...more } = live?.public ?? {};
  const scope = new Scope(
    live
      ? { ...more, public: paths, exclude: live.exclude }
      : { ...options, public: options.public ?? paths },
  );
  const exclude = (options.exclude ?? []).map(documentPath);
  return {
    leadTo(target, role) {
      if (target === undefined) return undefined;
      const { pathname, query } = splitTarget(target.slice(root.pathname.length - 1));
      const key = settings.isLive
        ? publicKeyOf(scope.site, { pathname, search: query })
        : documentPathOfUrl(pathname);
      if (key === undefined || isOwnPath(key)) return undefined;
      const isMeant = settings.isLive
        ? scope.leadTo(pathname + query) !== undefined
        : !matchesUrlPath(exclude, pathname);
      return { key, target, role, isMeant };
    },
    recordOf: (key) =>
      catalogue?.get(key) ?? (settings.isLive ? undefined : catalogue?.get(`${key}.html`)),
  };
}

async function changeOf(body: Buffer, record: DocumentRecord): Promise<Seen['change']> {
  const isSigned = async (bytes: Buffer): Promise<boolean> =>
    String((await measure([bytes])).blocks) === String(record.blocks);
  if (await isSigned(body)) return undefined;
  const text = body.toString('latin1');
  for (const end of ['\n', '\r\n'])
    if (await isSigned(Buffer.from(text.replace(/\r?\n/g, end), 'latin1'))) return 'line-ends';
  return 'other';
}

/** All that is known to be there, whether or not a link leads to it. */
async function startOf(
  { root, folder, catalogue, read }: Subject,
  limit: number,
): Promise<[string, Role][]> {
  const at = (path: string): string => root.pathname + path.slice(1);
  const isHtml = (name: string): boolean => /(\/|\.x?html?)$/.test(name);
  const known: [string, boolean][] = folder
    ? [...folder.files.keys()].map((path) => [at(urlPathOf(path)), isHtml(path)])
    : [...(catalogue?.records ?? [])]
        .filter(({ status }) => status === 200)
        .map((record) => [
          at((isPublicCopy(record) ? targetOfKey : urlPathOf)(record.path)),
          /html/.test(record.headers['content-type'] ?? ''),
        ]);
  const mapped =
    folder || limit === 1
      ? []
      : (await readSitemap(read, limit, root.pathname).catch(() => undefined))?.targets;
  const pages = known
    .filter(([, isOne]) => isOne)
    .map(([target]) => target)
    .sort((a, b) => a.length - b.length);
  // The files that no page names come last, and only a host could have changed them.
  const rest =
    catalogue && !catalogue.signed.content.live
      ? known.filter(([, isOne]) => !isOne).map(([target]) => target)
      : [];
  const all = [
    root.pathname,
    ...pages,
    ...(mapped ?? []).filter((target) => target.startsWith(root.pathname)),
    ...rest,
  ];
  return all.map((target) => [target, 'link']);
}

/** Reads the site as a visitor with no cookies, up to `maxPages` pages and what they load. */
export async function survey(
  subject: Subject,
  { maxPages, signal, onProgress }: SurveyOptions,
): Promise<Survey> {
  const { root, read, settings, targetOf } = subject;
  const { leadTo, recordOf } = namingOf(subject);
  const seen = new Map<string, Seen>();
  let [pageCount, isFull] = [0, false];

  async function look({ key, target, role }: Lead, isMeant: boolean): Promise<Seen> {
    const record = recordOf(key);
    const base = { key, target, role, isMeant, record, size: 0, references: [], registers: [] };
    let reply: Reply;
    try {
      // A page that is not public may be a link that works only once.
      if (!isMeant) return { ...base, status: 200, fields: {} };
      reply = await read(target);
    } catch (error) {
      signal.throwIfAborted();
      return { ...base, status: 0, failure: causeOf(error), fields: {} };
    }
    const { status, fields, body } = reply;
    const location = status >= 300 && status < 400 ? valueOf(fields, 'location') : undefined;
    const here = root.origin + target;
    if (location !== undefined && URL.canParse(location, here))
      return {
        ...base,
        status,
        fields,
        references: [{ href: new URL(location, here).href, role }],
      };
    if (status !== 200 || !body) return { ...base, status, fields, size: record?.size ?? 0 };
    const type = typeOf(reply);
    const text = /html|css|javascript/.test(type) ? textOf(body) : '';
    const change =
      record?.status === 200 && !settings.isLive ? await changeOf(body, record) : undefined;
    const isWhole = isPage(fields) || type.startsWith('application/xhtml');
    return {
      ...base,
      ...scriptFactsOf(type.includes('css') ? '' : text),
      ...(change && { change }),
      status,
      fields,
      size: body.length,
      references: referencesIn(text, type.replace('application/xhtml', 'text/html'), here),
      page: isWhole ? pageFactsOf(body, text, key.endsWith('/')) : undefined,
    };
  }

  const { isCutShort } = await crawl({
    start: (await startOf(subject, maxPages)).flatMap(
      ([target, role]) => leadTo(target, role) ?? [],
    ),
    limit: maxPages * (1 + FILES_A_PAGE) + 100,
    onProgress,
    async visit(lead) {
      signal.throwIfAborted();
      const isLink = lead.role === 'link';
      if (isLink && pageCount >= maxPages) return ((isFull = true), []);
      if (isLink) pageCount++;
      const found = await look(lead, leadTo(lead.target, lead.role)?.isMeant === true);
      if (isLink && !found.page) pageCount--;
      seen.set(lead.key, found);
      return found.references.flatMap(({ href, role }) => leadTo(targetOf(href), role) ?? []);
    },
  });

  const keyOf = (href: string): string | undefined => leadTo(targetOf(href), 'link')?.key;
  const loads = new Map<Seen, ReturnType<Survey['loadedBy']>>();
  const loadsOf = (each: Seen): ReturnType<Survey['loadedBy']> => {
    const found =
      loads.get(each) ??
      each.references
        .filter(isLoaded)
        .map((reference) => ({ ...reference, seen: seen.get(keyOf(reference.href) ?? '') }));
    loads.set(each, found);
    return found;
  };
  const loadedBy: Survey['loadedBy'] = (page) => {
    const reached = new Set([page]);
    const all = [];
    for (const each of reached) {
      for (const load of loadsOf(each)) {
        all.push(load);
        if (load.seen && !load.seen.page) reached.add(load.seen);
      }
    }
    return all;
  };
  const pages = [...seen.values()].filter(
    ({ page, role }) => page && (role === 'link' || role === 'frame'),
  );
  return { ...subject, seen, pages, isCutShort: isCutShort || isFull, loadedBy, keyOf };
}
