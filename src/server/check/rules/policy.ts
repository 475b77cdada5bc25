import { networkOf } from '../../../content/site-config.ts';
import { fault, type Finding } from '../finding.ts';
import type { Survey } from '../survey.ts';

type Policy = Map<string, string[]>;

/** Each need, and the directives that decide it, the weightiest first (CSP Level 3, §6.8.3). */
const SCRIPT = ['script-src-elem', 'script-src', 'default-src'];
const WORKER = ['worker-src', 'child-src', 'script-src', 'default-src'];
const CONNECT = ['connect-src', 'default-src'];

function parse(text: string): Policy {
  const directives = text
    .toLowerCase()
    .split(';')
    .map((each) => each.trim().split(/\s+/));
  return new Map(directives.map(([name = '', ...sources]) => [name, sources] as const).reverse());
}

function allows(source: string, url: URL, root: URL): boolean {
  if (source === '*') return true;
  if (source === "'self'") return url.host === root.host;
  const [, scheme, host = '', port, path = ''] =
    /^(?:([a-z]+):(?:\/\/|$))?([^/:']*)(?::(\d+|\*))?(\/.*)?$/.exec(source) ?? [];
  const isScheme =
    scheme === undefined ||
    url.protocol.startsWith(scheme) ||
    (scheme.startsWith('ws') && url.protocol.startsWith(scheme.replace('ws', 'http')));
  if (!host) return scheme !== undefined && isScheme;
  const isHost = host.startsWith('*')
    ? url.hostname.endsWith(host.slice(1))
    : url.hostname === host;
  return (
    isScheme &&
    isHost &&
    (port === '*' || (port ?? '') === url.port || (port === '443' && !url.port)) &&
    url.pathname.startsWith(path)
  );
}

/** What a policy would need, in its own words. */
function lacksOf(policy: Policy, root: URL, signaling: URL[]): string[] {
  const lack = (names: string[], url: URL, source: string): string[] => {
    const name = names.find((each) => policy.has(each));
    const sources = policy.get(name ?? '') ?? ['*'];
    if (names === SCRIPT && sources.includes("'strict-dynamic'"))
      return [`${name} without 'strict-dynamic'`];
    const isPassedOn = names === WORKER && sources.includes("'strict-dynamic'");
    return isPassedOn || sources.some((each) => allows(each, url, root))
      ? []
      : [`${names === SCRIPT ? name : names[0]} ${source}`];
  };
  const own = new URL('hopcache/', root);
  const sandbox = policy.get('sandbox') ?? ['allow-scripts', 'allow-same-origin'];
  return [
    ...[SCRIPT, WORKER, CONNECT].flatMap((names) => lack(names, own, "'self'")),
    ...signaling
      .filter(({ host }) => host !== root.host)
      .flatMap((url) => lack(CONNECT, url, url.origin)),
    ...['allow-scripts', 'allow-same-origin']
      .filter((each) => !sandbox.includes(each))
      .map((each) => `sandbox ${each}`),
    ...(policy.has('require-trusted-types-for') ? ['no require-trusted-types-for'] : []),
  ];
}

export function* blockingPolicy({ pages, root, settings }: Survey): Iterable<Finding> {
  const signaling = networkOf(settings, root).signaling.map((url) => new URL(url));
  const blocked = pages
    .map(({ key, fields, page }) => {
      const texts = [
        ...(fields['content-security-policy'] ?? []).flatMap((line) => line.split(',')),
        ...(page?.policies ?? []),
      ];
      return { key, lacks: texts.flatMap((text) => lacksOf(parse(text), root, signaling)) };
    })
    .filter(({ lacks }) => lacks.length > 0);
  if (blocked.length === 0) return;
  yield fault('policy', {
    problem: "A Content Security Policy blocks Hopcache's script, its worker or its connections.",
    pages: blocked.map(({ key }) => key),
    items: blocked.flatMap(({ lacks }) => lacks),
    cure: 'Change the policy so that it has each of these.',
  });
}
