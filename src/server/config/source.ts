import { SettingError } from '../../schemes/settings.ts';
import { webUrl } from './options.ts';
import type { SiteOptions } from './site-options.ts';

type Name = keyof SiteOptions;

const NEED_PUBLIC: Name[] = ['sessionCookies', 'ignoreParams', 'languages', 'crawlLimit'];

export const isUrl = (source: string): boolean => /^[a-z]+:\/\//i.test(source);

function refuse(options: SiteOptions, names: Name[], reason: string): void {
  const stray = names.find((name) => String(options[name] ?? '') !== '');
  if (stray) throw new SettingError(`${stray} ${reason}.`);
}

export function checkFolderOptions(options: SiteOptions): void {
  const names: Name[] = ['preset', 'public', 'originHost', ...NEED_PUBLIC];
  refuse(options, names, 'is for a live site, and cannot be used with a folder');
}

/** The address of a live site. Throws a `SettingError` if it, or an option, does not suit one. */
export function originOf(given: string, options: SiteOptions): URL {
  const url = webUrl('The origin', given);
  if (url.pathname !== '/' || url.search) {
    throw new SettingError(`A live site is taken whole. Give ${url.origin}, with no path.`);
  }
  refuse(options, ['fallback', 'worker'], 'is for a folder, and cannot be used with a live site');
  if (!options.public?.length) {
    refuse(
      options,
      ['essential', 'offlinePage'],
      'is for a folder, or for a live site with "public" paths',
    );
    refuse(options, NEED_PUBLIC, 'needs "public" paths, or a preset');
  }
  return url;
}
