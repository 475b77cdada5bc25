import { matches } from '../../../content/path-patterns.ts';
import { documentPath } from '../../../content/paths.ts';
import type { PublicKey } from '../../../content/keys.ts';
import { looksPrivate } from '../../publish/private-files.ts';
import { fault, type Finding } from '../finding.ts';
import type { Survey } from '../survey.ts';

/** What a deploy of a whole project leaves on a host, and how to know it from an app's answer to any address. */
const LEFT_BEHIND = {
  '.hopcache/key.pem': /PRIVATE KEY/,
  '.env': /^[A-Z_]+=/m,
  '.git/HEAD': /^(ref: |[\da-f]{40})/,
};

export async function* privateFiles(site: Survey, mayProbe: boolean): AsyncIterable<Finding> {
  const { folder, seen, settings, options, root, read } = site;
  const named = [...(options.share ?? []), ...(options.exclude ?? [])].map(documentPath);
  const served = folder
    ? [...folder.files.keys()]
    : [...seen.values()]
        .filter(
          ({ status, page, isMeant, record }) =>
            status === 200 && isMeant && !page && (!record || settings.isLive),
        )
        .map(({ key }) => key);
  // A live site runs its code, and does not serve it.
  const items = served.filter(
    (key) =>
      looksPrivate(key.replace(/\?.*/s, '')) &&
      !(settings.isLive && /\.(php|aspx?|jsp|cgi)(\?|$)/.test(key)) &&
      !named.some((pattern) => matches(pattern, key)),
  );
  for (const [path, sign] of mayProbe && !folder ? Object.entries(LEFT_BEHIND) : []) {
    const reply = await read(root.pathname + path).catch(() => undefined);
    const opening = reply?.status === 200 ? String(reply.body?.subarray(0, 2048)) : '';
    if (sign.test(opening) && !/^\s*</.test(opening)) items.push(`/${path}`);
  }
  if (items.length === 0) return;
  yield fault('private-file', {
    problem: 'Anyone who knows the address can download these files, which look private.',
    items,
    cure: 'Take them off the site, and change any secret in them. If one is meant to be public, name it in "share".',
  });
}

export function* otherKey(
  { isPublished, settings }: Survey,
  local: PublicKey | undefined,
): Iterable<Finding> {
  if (!isPublished || local === undefined || local === settings.site) return;
  yield fault('key', {
    problem:
      "The key here is not the one that signed the site. A deploy from here would empty every phone's store.",
    items: [`here: ${local}`, `the site's: ${settings.site}`],
    cure: "Give the site's own key with --key or HOPCACHE_KEY.",
  });
}
