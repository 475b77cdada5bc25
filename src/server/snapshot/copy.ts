import { measure, type DocumentRecord, type RecordFacts } from '../../content/record.ts';
import type { Lead } from '../crawl/frontier.ts';
import { typeOf, type Reply } from '../crawl/reader.ts';
import type { Scope } from '../crawl/scope.ts';
import { digestOf } from '../http/representation.ts';
import { isPage, withPageScript } from '../proxy/body.ts';
import { cacheRulesOf } from '../proxy/cache-rules.ts';
import { tokensOf, valueOf, type Fields } from '../proxy/fields.ts';
import { REDIRECTS, signedHeaders } from '../proxy/sealing.ts';
import type { Upstream } from '../proxy/upstream.ts';
import { textOf } from '../publish/encoding.ts';
import { isLoaded, referencesIn, type Role } from '../publish/references.ts';
import { ownLinksOf } from './own-links.ts';

const DAY_SECONDS = 24 * 3600;
/** A page may hold any number of links, and each is kept. */
const MAX_REFERENCES = 5000;
/** Types that are one file for everyone, unless their headers say otherwise. */
const FILE_TYPES =
  /^(text\/css|\w+\/javascript|(font|image|audio|video)\/|application\/(pdf|wasm|(x-)?font))/;
/** What differs at every request, and says nothing: tokens, nonces and a cache's comments. */
const VOLATILE =
  /<!--[^]*?-->|<(?:input|meta)\s[^>]*(?:csrf|xsrf|nonce|token)[^>]*>|(?:csrf|xsrf|nonce)[\w-]{0,30}["']?\s*[:=]\s*["']?[\w+/=-]{8,}|nonce-[\w+/=-]+/gi;

/** What the origin gives a visitor with no credentials. */
export interface Copy
  extends
    Pick<RecordFacts, 'status' | 'headers' | 'size' | 'blocks'>,
    Pick<DocumentRecord, 'differs'> {
  /** The path and query that gave it. */
  target: string;
  /** Names its body on disk. */
  digest: string;
  /** Equal for answers that differ only in what is volatile. */
  gist: string;
  /** To ask whether it has changed. */
  conditions: Fields;
  /** On the wall clock. */
  checkedAt: number;
  /** How long the origin says that a file stays as it is. */
  lifetimeSeconds: number;
  variesByLanguage: boolean;
  /** What it names on the site. */
  leads: [target: string, role: Role][];
  /** What it loads from other hosts. */
  foreign: string[];
}

export interface Copying {
  upstream: Upstream;
  scope: Scope;
  addsScript: boolean;
}

function differsOf(reply: Reply, isPersonal: boolean): Copy['differs'] {
  if (reply.fields['set-cookie']) return 'surely';
  const varies = tokensOf(reply.fields, 'vary').some((name) => name !== 'accept-encoding');
  return varies || isPersonal || !FILE_TYPES.test(typeOf(reply)) ? 'maybe' : undefined;
}

function bodyOf(reply: Reply, { key }: Lead, { upstream, addsScript }: Copying): Buffer {
  const { status, fields, body } = reply;
  if (status !== 200 || !body) return Buffer.alloc(0);
  const mayChange = cacheRulesOf(status, fields).mayTransform;
  if (!mayChange || !/^text\/(html|css)/.test(typeOf(reply))) return body;
  const bytes = Buffer.from(ownLinksOf(upstream.origin)(body.toString('latin1')), 'latin1');
  return addsScript && isPage(fields) ? withPageScript(bytes, key === '/') : bytes;
}

/** Undefined for an error, and for a redirect that leaves what is public, as one to a sign-in does. */
export async function copyOf(
  reply: Reply,
  lead: Lead,
  copying: Copying,
): Promise<{ copy: Copy; bytes: Buffer } | undefined> {
  const { upstream, scope } = copying;
  const { status, fields, body } = reply;
  const headers = signedHeaders(status, fields);
  // It would tell of the origin's own address, and change with every deploy.
  delete headers.link;
  delete headers['last-modified'];
  const next = REDIRECTS.includes(status) && upstream.resolve(headers.location ?? '', lead.target);
  const onward = next ? scope.leadTo(next.pathname + next.search) : undefined;
  if (status === 200 ? !body : !next || !onward || onward.key === lead.key) return undefined;
  if (next) headers.location = (next.pathname + next.search + next.hash).replace(/^\/+/, '/');

  const bytes = bodyOf(reply, lead, copying);
  const type = typeOf(reply);
  const text = status === 200 && /html|css|javascript/.test(type) ? textOf(bytes) : '';
  const references = referencesIn(text, type, upstream.origin.origin + lead.target)
    .filter(({ role }) => role !== 'aside')
    .slice(0, MAX_REFERENCES)
    .map((reference) => ({ ...reference, own: upstream.resolve(reference.href, '/') }));
  const rules = cacheRulesOf(status, fields);
  const differs = differsOf(reply, rules.isPersonal);
  const digest = Buffer.from(digestOf(bytes), 'base64url').toString('hex');
  const lasting = `${status} ${differs} ${JSON.stringify(headers)} ${isPage(fields) ? text : digest}`;
  const [etag, modified] = ['etag', 'last-modified'].map((name) => valueOf(fields, name));
  const copy: Copy = {
    target: lead.target,
    status,
    headers,
    ...(await measure([bytes])),
    ...(differs && { differs }),
    digest,
    gist: digestOf(Buffer.from(lasting.replace(VOLATILE, ''))),
    conditions: {
      ...(etag && { 'if-none-match': [etag] }),
      ...(modified && { 'if-modified-since': [modified] }),
    },
    checkedAt: Date.now(),
    lifetimeSeconds: differs || !rules.isExplicit ? 0 : Math.min(rules.lifetime, DAY_SECONDS),
    variesByLanguage: tokensOf(fields, 'vary').includes('accept-language'),
    leads: onward
      ? [[onward.target, lead.role]]
      : references.flatMap(({ own, role }) => (own ? [[own.pathname + own.search, role]] : [])),
    foreign: references.filter((each) => !each.own && isLoaded(each)).map(({ href }) => href),
  };
  return { copy, bytes };
}
