import * as v from 'valibot';
import { schemeOf } from '../../schemes/default-scheme.ts';
import { MAX_SITE_ADDRESS_CHARS, MAX_SITE_ADDRESSES } from '../../content/site-addresses.ts';
import { MAX_SEEDS_NAMED, readAddress } from '../../peer/dial/address.ts';
import { SettingError } from '../../schemes/settings.ts';
import { configureScheme } from '../../schemes/table.ts';
import { isPattern, isWidePattern } from '../../content/path-patterns.ts';
import { MAX_NAME_CHARS, MAX_STAFF, TOPICS } from '../../content/staff/delegation.ts';
import { staffKeyIn } from '../../content/staff/enrolment.ts';
import { PRESET_NAMES } from './presets.ts';
import { OWN_SIGNALING, settingsOf, SITE_RANGES, type SiteOptions } from './site-options.ts';

/** Each costs the origin one more request for every page. */
const MAX_LANGUAGES = 8;
/** Every request is held against each of them. */
const MAX_NAMES = 200;

function whole([least, most]: readonly [number, number]): v.GenericSchema<number> {
  const isInRange = (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
  return v.custom(isInRange, `a whole number from ${least} to ${most}`);
}

const text = (rule: (text: string) => boolean, what: string): v.GenericSchema<string> =>
  v.custom((value) => typeof value === 'string' && rule(value), what);

const isUrlOf = (protocols: RegExp) => (url: string) =>
  URL.canParse(url) && protocols.test(url) && !new URL(url).username;

const list = <Item>(item: v.GenericSchema<Item>): v.GenericSchema<Item[]> =>
  v.array(item, 'a list');
const notList = v.custom<Record<string, unknown>>((value) => !Array.isArray(value), 'an object');

const flag = v.boolean('true or false');
const bytes = whole([0, Number.MAX_SAFE_INTEGER]);
const pattern = text(isPattern, 'a path that starts with "/", and may end in "*"');
const widePattern = text(isWidePattern, 'a path that starts with "/", and may end in "*"');
const pagePath = text((path) => /^\/[^*]*$/.test(path), 'the path of a page, such as "/"');
const name = text((given) => /^[^\s;=*]+\*?$/.test(given), 'a name, which may end in "*"');
const atMost = <Item>(most: number, item: v.GenericSchema<Item>): v.GenericSchema<Item[]> =>
  v.pipe(list(item), v.maxLength(most, `a list of at most ${most}`));
const iceUrl = text(
  (url) => /^(stun|turn)s?:([\w.-]+|\[[\da-f:.]+\])(:\d+)?(\?transport=(udp|tcp))?$/i.test(url),
  'like stun:host:3478 or turn:host:3478',
);
const budgets = {
  storeBytes: bytes,
  prefetchBytes: bytes,
  relayBytes: bytes,
  proxyBytes: bytes,
  snapshotBytes: bytes,
};

const iceServer = v.pipe(
  v.strictObject(
    {
      urls: v.lazy((urls) => (Array.isArray(urls) ? list(iceUrl) : iceUrl)),
      username: v.optional(v.string('text')),
      credential: v.optional(v.string('text')),
    },
    'an object with "urls"',
  ),
  // A browser refuses to make any connection with such a server in its list.
  v.check(
    ({ urls, username, credential }) =>
      Boolean(username && credential) || ![urls].flat().some((url) => /^turn/i.test(url)),
    'a TURN server with a username and a credential',
  ),
);

const isMoment = (given: string): boolean =>
  /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.test(given) &&
  Date.parse(given) > 0 &&
  new Date(given.slice(0, 10)).toJSON()?.startsWith(given.slice(0, 10)) === true;

const staffEntry = {
  key: text((key) => staffKeyIn(key) === key, 'the 43 characters that the phone shows'),
  name: text(
    (given) => /^\P{Cc}+$/u.test(given) && given.length <= MAX_NAME_CHARS,
    `a name of 1 to ${MAX_NAME_CHARS} characters`,
  ),
  until: text(isMoment, 'a time with its offset, such as "2030-06-21T18:00+02:00"'),
  topics: v.optional(
    v.pipe(list(v.picklist(TOPICS, TOPICS.join(' or '))), v.minLength(1, 'one or more topics')),
  ),
  revoked: v.optional(v.union([v.boolean(), bytes], 'true or false')),
};

const RULES = {
  scheme: v.string('the name of a scheme'),
  settings: v.pipe(notList, v.record(v.string(), v.unknown(), 'an object')),
  ttlSeconds: whole(SITE_RANGES.ttlSeconds),
  ttlByPath: v.pipe(notList, v.record(pattern, whole(SITE_RANGES.ttlSeconds), 'an object')),
  mustRevalidate: flag,
  essential: list(pattern),
  exclude: list(widePattern),
  share: list(widePattern),
  thirdParty: list(
    text(
      (url) => isUrlOf(/^https?:\/\/[^/*]+\/[^*]*\*?$/i)(url),
      'an http or https URL with a path, which may end in "*"',
    ),
  ),
  budgets: v.pipe(notList, v.partial(v.strictObject(budgets, 'an object'))),
  signaling: list(
    text(
      (url) => url === OWN_SIGNALING || isUrlOf(/^(ws|http)s?:\/\//i)(url),
      `a ws or wss URL, or "${OWN_SIGNALING}"`,
    ),
  ),
  iceServers: list(iceServer),
  seeds: atMost(
    MAX_SEEDS_NAMED,
    text((address) => Boolean(readAddress(address)), 'an address that "hopcache seed" prints'),
  ),
  siteAddresses: atMost(
    MAX_SITE_ADDRESSES,
    text(
      (url) => isUrlOf(/^https?:\/\/[^?#*]+$/i)(url) && url.length <= MAX_SITE_ADDRESS_CHARS,
      `the http or https URL of the site's root, in at most ${MAX_SITE_ADDRESS_CHARS} characters`,
    ),
  ),
  originDelayMs: whole(SITE_RANGES.originDelayMs),
  originTimeoutMs: whole(SITE_RANGES.originTimeoutMs),
  frame: v.union([v.boolean(), v.literal('always')], 'true, false or "always"'),
  fallback: pagePath,
  offlinePage: pagePath,
  worker: text((name) => /^[\w-][\w.-]*\.m?js$/.test(name), 'a file at the root, such as "sw.js"'),
  ignoreCookies: list(name),
  public: atMost(MAX_NAMES, widePattern),
  preset: v.picklist(PRESET_NAMES, `one of ${PRESET_NAMES.join(', ')}`),
  sessionCookies: atMost(MAX_NAMES, name),
  ignoreParams: atMost(MAX_NAMES, name),
  languages: atMost(
    MAX_LANGUAGES,
    text(
      (tag) => /^[a-z]{2,3}(-[a-z\d]{1,8}){0,3}$/i.test(tag),
      'a language tag, such as "de" or "pt-BR"',
    ),
  ),
  crawlLimit: whole(SITE_RANGES.crawlLimit),
  originHost: text(
    (host) => /^[\w.:[\]-]{1,260}$/.test(host) && URL.canParse(`http://${host}`),
    'a host name, such as "example.org"',
  ),
  staff: v.pipe(
    atMost(MAX_NAMES, v.strictObject(staffEntry, 'an object with "key", "name" and "until"')),
    v.check(
      (all) => all.filter(({ revoked }) => revoked !== true).length <= MAX_STAFF,
      `at most ${MAX_STAFF} phones that are not revoked`,
    ),
  ),
  remove: flag,
} satisfies Record<keyof SiteOptions, v.GenericSchema>;

export const SITE_OPTION_NAMES = Object.keys(RULES);

function explain({ path, input, message, expected }: v.BaseIssue<unknown>): string {
  const name = (path ?? [])
    .map(({ key }) =>
      /^[a-z]\w*$/i.test(String(key)) ? `.${String(key)}` : `[${JSON.stringify(key)}]`,
    )
    .join('')
    .slice(1);
  if (expected === 'never') {
    const known = name.startsWith('budgets')
      ? Object.keys(budgets)
      : name.startsWith('staff')
        ? Object.keys(staffEntry)
        : ['urls', 'username', 'credential'];
    return `There is no key ${name}. The keys there are ${known.join(', ')}.`;
  }
  if (input === undefined) return `${name} is missing.`;
  const given = typeof input === 'number' ? input : JSON.stringify(input);
  return `${name} cannot be ${given}. It must be ${message}.`;
}

/** Throws a `SettingError` that names the key, so that nothing impossible is signed or sent out. */
export function checkSiteOptions(options: SiteOptions): void {
  const [issue] = v.safeParse(v.partial(v.object(RULES)), options).issues ?? [];
  if (issue) throw new SettingError(explain(issue));
  configureScheme(schemeOf(options), settingsOf(options));
}
