import { STATUS_CODES } from 'node:http';
import CachePolicy from 'http-cache-semantics';
import {
  dateOf,
  directivesOf,
  secondsOf,
  targetedDirectives,
  tokensOf,
  valueOf,
  type Fields,
} from './fields.ts';

/** RFC 9110, §15.1. */
const HEURISTIC_STATUSES = [200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501];
/** To the library: a status that is stored only where the response says so. */
const OTHER_STATUS = 302;
const LONGEST_GUESS_SECONDS = 24 * 3600;

/** What a response allows a shared cache. Times are in seconds. */
export interface CacheRules {
  isStorable: boolean;
  /** It is meant for one visitor, or for no store at all. */
  isPersonal: boolean;
  lifetime: number;
  /** The origin gave the lifetime, and it is no guess. */
  isExplicit: boolean;
  /** As the response gives it. */
  age: number;
  /** How long past its lifetime it may be used, in each of three cases. */
  stale: { whileRevalidating: number; inTrouble: number };
  mayTransform: boolean;
}

/** The library reads only lower-case directives with no comma in them, and takes any text for a date. */
function policyOf(
  status: number,
  fields: Fields,
  directives: Map<string, string>,
  expires?: string,
): CachePolicy {
  const httpDate = (text: string | undefined): string | undefined =>
    Number.isNaN(dateOf(text)) ? undefined : new Date(dateOf(text)).toUTCString();
  const flags = ['no-store', 'no-cache', 'private', 'public'].filter((name) =>
    directives.has(name),
  );
  const ages = ['max-age', 's-maxage']
    .filter((name) => directives.has(name))
    .map((name) => `${name}=${secondsOf(directives.get(name)) ?? 0}`);
  const headers = {
    'cache-control': [...flags, ...ages].join(', '),
    date: httpDate(valueOf(fields, 'date')),
    'last-modified': httpDate(valueOf(fields, 'last-modified')),
    // RFC 9111, §5.3: an invalid date is one in the past.
    expires: expires === undefined ? undefined : (httpDate(expires) ?? new Date(0).toUTCString()),
  };
  const response = { status: HEURISTIC_STATUSES.includes(status) ? status : OTHER_STATUS, headers };
  return new CachePolicy({ method: 'GET', headers: {} }, response, { shared: true });
}

export function cacheRulesOf(status: number, fields: Fields): CacheRules {
  const general = directivesOf(valueOf(fields, 'cache-control'));
  const targeted = targetedDirectives(fields);
  const directives = new Map(targeted ?? general);
  const has = (...names: string[]): boolean => names.some((name) => directives.has(name));
  const isUnderstood = !has('must-understand') || status in STATUS_CODES;
  if (has('must-understand') && isUnderstood) directives.delete('no-store');
  if (!fields['cache-control'] && !targeted && tokensOf(fields, 'pragma').includes('no-cache')) {
    directives.set('no-cache', '');
  }
  const expires = targeted ? undefined : valueOf(fields, 'expires');
  const policy = policyOf(status, fields, directives, expires);
  const isExplicit = has('max-age', 's-maxage', 'no-cache') || expires !== undefined;
  const isWhole = status !== 206 && status !== 304;
  const hasCookie = fields['set-cookie'] !== undefined;

  // RFC 9111, §4.2.4, and RFC 5861, whose directives outweigh what `s-maxage` only implies.
  const isStrict = has('must-revalidate', 'proxy-revalidate', 'no-cache');
  const allowed = (name: string): number | undefined =>
    isStrict ? 0 : secondsOf(directives.get(name));
  return {
    isStorable:
      policy.storable() &&
      isWhole &&
      isUnderstood &&
      !hasCookie &&
      !tokensOf(fields, 'vary').includes('*'),
    isPersonal: hasCookie || ['private', 'no-store'].some((name) => general.has(name) || has(name)),
    lifetime: isExplicit ? policy.maxAge() : Math.min(policy.maxAge(), LONGEST_GUESS_SECONDS),
    isExplicit,
    age: secondsOf(tokensOf(fields, 'age')[0]) ?? 0,
    stale: {
      whileRevalidating: allowed('stale-while-revalidate') ?? 0,
      inTrouble:
        allowed('stale-if-error') ??
        (has('s-maxage') ? (allowed('stale-while-revalidate') ?? 0) : Infinity),
    },
    mayTransform: !general.has('no-transform'),
  };
}
