import type { Hopcache } from './browser/page/api/types.ts';
import { OWN_PATHS } from './content/paths.ts';

export type * from './browser/page/api/types.ts';
export type * from './browser/page/api/bulletins.ts';

/**
 * `window.hopcache`, once it is ready. Undefined where the page has no Hopcache, as on a server or
 * under a development server, so that the same code runs there.
 */
export async function getHopcache(): Promise<Hopcache | undefined> {
  if (typeof document === 'undefined') return undefined;
  const isThere = (): boolean => typeof window.hopcache?.status === 'function';
  const hasTag = [...document.scripts].some(({ src, text, type }) =>
    (src || (type === 'module' ? text : '')).includes(OWN_PATHS.page),
  );
  if (!isThere() && hasTag && document.readyState !== 'complete') {
    await new Promise((resolve) => addEventListener('load', resolve, { once: true }));
  }
  if (!isThere()) return undefined;
  await window.hopcache.ready;
  return window.hopcache;
}
