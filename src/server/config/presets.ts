import { documentPath } from '../../content/paths.ts';
import type { PublicSite } from '../../content/public-site.ts';
import type { SiteOptions } from './site-options.ts';

type Preset = Required<Pick<SiteOptions, 'exclude' | 'sessionCookies' | 'ignoreParams' | 'share'>>;

/** Campaign marks, cache busters, and Hopcache's own. */
const IGNORED_PARAMS = ['utm_*', 'fbclid', 'gclid', 'msclkid', 'mc_*', '_', 'zone', 'PHPSESSID'];

const words = (text: string): string[] => text.trim().split(/\s+/);

/** At the root, and under a language or an event. */
const atBothDepths = (text: string): string[] => words(text).flatMap((path) => [path, `/*${path}`]);

const PRESETS: Record<NonNullable<SiteOptions['preset']>, Preset> = {
  wordpress: {
    exclude: atBothDepths(`/wp-admin* /wp-login.php* /wp-signup.php* /wp-activate.php* /wp-cron.php*
      /wp-comments-post.php* /xmlrpc.php* /wp-json/* /cart/* /checkout/* /my-account/*`),
    sessionCookies: words(
      'wordpress_logged_in_* wordpress_sec_* wp-postpass_* wp_woocommerce_session_*',
    ),
    ignoreParams: words('replytocom doing_wp_cron add-to-cart _wpnonce'),
    share: [],
  },
  django: {
    exclude: atBothDepths('/admin/* /accounts/* /i18n/*'),
    sessionCookies: ['sessionid'],
    ignoreParams: [],
    share: [],
  },
  pretalx: {
    exclude: words(`/orga/* /control/* /locale/* /redirect/* /*/me/* /*/login/* /*/logout* /*/auth/*
      /*/reset* /*/invite/* /*/invitation/* /*/submit/* /*/locale/* /*/talk/review/*`),
    sessionCookies: ['pretalx_session', '__Host-pretalx_session'],
    ignoreParams: [],
    share: ['/*/schedule/widgets/*'],
  },
};

export const PRESET_NAMES = Object.keys(PRESETS) as (keyof typeof PRESETS)[];

/** The publisher's own lists are added to the preset's. Only `public` takes the place of its own. */
export function withPreset<Options extends SiteOptions>(options: Options): Options {
  if (options.preset === undefined) return options;
  const lists = Object.entries(PRESETS[options.preset]).map(([name, list]) => [
    name,
    [...new Set([...list, ...(options[name as keyof Preset] ?? [])])],
  ]);
  return { ...options, ...Object.fromEntries(lists), public: options.public ?? ['/*'] };
}

export function publicSiteOf({
  public: paths = [],
  ignoreParams = [],
  languages,
}: SiteOptions): PublicSite {
  return {
    paths: paths.map(documentPath),
    ignoreParams: [...new Set([...IGNORED_PARAMS, ...ignoreParams])],
    ...(languages?.length && { languages }),
  };
}
