import { gunzipSync } from 'node:zlib';
import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import { MAX_BODY_BYTES } from '../proxy/body.ts';
import { valueOf } from '../proxy/fields.ts';
import { textOf } from '../publish/encoding.ts';
import { typeOf, type Read } from './reader.ts';

const MAX_SITEMAPS = 50;
const LONGEST_GAP_MS = 10_000;
const LOC = /<(?:(?!image|video)\w+:)?loc>\s*(?:<!\[CDATA\[([^]*?)\]\]>|([^<]*))/g;

export interface SiteMap {
  /** Paths, with their queries. */
  targets: string[];
  /** The `Crawl-delay` of robots.txt. */
  gapMs: number;
}

/** A sitemap names the site by its public address, which need not be the one that is being read. */
function targetOf(written: string): string[] {
  const url = URL.canParse(written, 'http://host') && new URL(written, 'http://host');
  return url && url.protocol.startsWith('http') ? [url.pathname + url.search] : [];
}

const unescaped = (text: string): string =>
  text.includes('&') ? ((parseFragment(text).childNodes[0] as Tree.TextNode).value ?? '') : text;

function unpacked(body: Buffer): string {
  try {
    const isPacked = body[0] === 0x1f && body[1] === 0x8b;
    return textOf(isPacked ? gunzipSync(body, { maxOutputLength: MAX_BODY_BYTES }) : body);
  } catch {
    return '';
  }
}

/** Of the group that is for every robot. */
function gapMsOf(robots: string): number {
  const group =
    /^user-agent:\s*\*\s*$(?:\s*^user-agent:.*)*([^]*?)(?=^user-agent:|$(?![^]))/im.exec(robots);
  const seconds = Number(/^crawl-delay:\s*([\d.]+)/im.exec(group?.[1] ?? '')?.[1]) || 0;
  return Math.min(1000 * seconds, LONGEST_GAP_MS);
}

/** What a site says that it has, up to `limit`. Rejects if it does not answer. */
export async function readSitemap(read: Read, limit: number, root = '/'): Promise<SiteMap> {
  const rules = await read('/robots.txt');
  const robots = rules.status === 200 && rules.body ? textOf(rules.body) : '';
  const named = [...robots.matchAll(/^sitemap:\s*(\S+)/gim)].flatMap(([, url = '']) =>
    targetOf(url),
  );
  const maps = new Set(named.length > 0 ? named : [`${root}sitemap.xml`]);
  const targets = new Set<string>();
  let count = 0;
  for (const map of maps) {
    if (++count > MAX_SITEMAPS || targets.size >= limit) break;
    const reply = await read(map);
    const location = valueOf(reply.fields, 'location');
    if (location?.startsWith('/')) maps.add(location);
    if (reply.status !== 200 || !reply.body || typeOf(reply).startsWith('text/html')) continue;
    const text = unpacked(reply.body).replace(/<!--[^]*?(-->|$)/g, '');
    const found = /<(\w+:)?(urlset|sitemapindex)\b/.test(text)
      ? [...text.matchAll(LOC)].map(([, raw, escaped = '']) => raw ?? unescaped(escaped))
      : (text.match(/^https?:\/\/\S+/gm) ?? []);
    const list = /<(\w+:)?sitemapindex\b/.test(text) ? maps : targets;
    for (const url of found.slice(0, limit))
      for (const target of targetOf(url.trim())) list.add(target);
  }
  return { targets: [...targets].slice(0, limit), gapMs: gapMsOf(robots) };
}
