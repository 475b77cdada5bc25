import type { IncomingMessage } from 'node:http';
import { isOrdinaryHeader } from '../../peer/origin/live-protocol.ts';
import { matches } from '../../content/path-patterns.ts';
import type { Clients } from '../ops/clients.ts';
import { splitTarget } from '../http/respond.ts';
import { directivesOf, endToEnd, tokensOf, valueOf, without, type Fields } from './fields.ts';

/** Set by well-known analytics scripts, and read by no page. */
export const IGNORED_COOKIES = ['_ga', '_ga_*', '_gid', '_gat*', '_gcl_*', '_fbp', '_pk_*'];

const CREDENTIAL = /auth|token|key|secret|session|password|csrf|xsrf|jwt|user|client-cert/;
/** Added on the way by balancers and CDNs. A stranger can write them too. */
const FORWARDING = /^(forwarded|x-(forwarded-.*|real-ip|original-.*|rewrite-url))$/;
const ON_THE_WAY =
  /^(via|referer|cdn-loop|true-client-ip|trace(parent|state)|baggage|sentry-trace|(cf|cloudfront|fastly|fly)-.*|x-(amzn?|azure|b3|cloud|envoy|request|vercel)-.*|x-(requested-with|scheme|varnish))$/;

/**
 * `plain`: what any visitor's browser would send, so the answer may be signed. `custom`: it has
 * headers that may choose the answer, which is cached apart and never signed. `personal`: it has
 * credentials, and no cache is used.
 */
export type Kind = 'plain' | 'custom' | 'personal';

/** A request on its way to the origin. */
export interface Passing {
  request: IncomingMessage;
  /** The path and query. */
  target: string;
  /** For the origin. */
  fields: Fields;
}

/** A request, as the cache sees it. */
export interface Asking extends Passing {
  kind: Kind;
  directives: Map<string, string>;
  /** The names of the cookies that made it personal. */
  cookies: string[];
}

/** The names among `name=value` pairs that are not to be ignored. */
export function cookieNames(pairs: string[], ignored: readonly string[]): string[] {
  const names = pairs.filter((pair) => pair.trim()).map((pair) => pair.replace(/=.*/s, '').trim());
  return names.filter((name) => !ignored.some((pattern) => matches(pattern, name)));
}

export const isFormCookie = (name: string): boolean => /[cx]srf/i.test(name);

/** All that the visitor sent, and where it came from. */
export function passingOf(request: IncomingMessage, clients: Clients): Passing {
  const { pathname, query } = splitTarget(request.url ?? '');
  const fields = without(endToEnd(request), (name) =>
    /^(host|hopcache-.*|forwarded|x-real-ip)$/.test(name),
  );
  fields['x-forwarded-for'] = [clients.addressOf(request) ?? 'unknown'];
  fields['x-forwarded-proto'] = [clients.protocolOf(request)];
  fields['x-forwarded-host'] = [clients.hostOf(request) ?? ''];
  fields.via = [...(fields.via ?? []), `${request.httpVersion} hopcache`];
  return { request, target: pathname + query, fields };
}

export function askingOf(
  request: IncomingMessage,
  clients: Clients,
  ignored: readonly string[],
): Asking {
  const { target, fields: given } = passingOf(request, clients);
  const cookies = cookieNames(given.cookie?.flatMap((line) => line.split(';')) ?? [], ignored);
  const unusual = Object.keys(given).filter((name) => !isOrdinaryHeader(name) && name !== 'cookie');
  const isIncidental = (name: string): boolean =>
    FORWARDING.test(name) ||
    (ON_THE_WAY.test(name) &&
      !(name === 'x-requested-with' && given[name]?.[0] === 'XMLHttpRequest'));
  const isPersonal = cookies.length > 0 || unusual.some((name) => CREDENTIAL.test(name));
  const kind = isPersonal ? 'personal' : unusual.every(isIncidental) ? 'plain' : 'custom';

  // What a cached answer is not keyed by must not reach the origin, or one request could poison it.
  const isCached =
    kind !== 'personal' &&
    ['GET', 'HEAD'].includes(request.method ?? '') &&
    !request.headers.upgrade;
  const isDropped = (name: string): boolean =>
    !/^(via|x-forwarded-(for|proto))$/.test(name) &&
    (name === 'cookie' || FORWARDING.test(name) || (kind === 'plain' && unusual.includes(name)));
  const fields = isCached ? without(given, isDropped) : given;

  const directives = directivesOf(valueOf(given, 'cache-control'));
  if (!given['cache-control'] && tokensOf(given, 'pragma').includes('no-cache'))
    directives.set('no-cache', '');
  return { request, target, kind, fields, directives, cookies };
}
