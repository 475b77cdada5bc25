/** Where Hopcache's own files sit, from the site's root. No dot or underscore: hosts hide those. */
export const OWN_PATHS = {
  worker: 'hopcache-worker.js',
  folder: 'hopcache/',
  page: 'hopcache/page.js',
  importedWorker: 'hopcache/sw.js',
  verifier: 'hopcache/verifier.js',
  catalogue: 'hopcache/catalogue.json',
  head: 'hopcache/head.json',
  parts: 'hopcache/parts/',
  site: 'hopcache/site.json',
  written: 'hopcache/written.json',
  thirdParty: 'hopcache/third-party/',
  copies: 'hopcache/copies/',
  health: 'hopcache/health',
  metrics: 'hopcache/metrics',
  status: 'hopcache/status/',
  desk: 'hopcache/desk/',
  rehearsal: 'hopcache/rehearsal/',
  poster: 'hopcache/poster',
  bulletins: 'hopcache/bulletins',
  signaling: 'hopcache/signal',
} as const;

export const pathOfPart = (name: string): string => `${OWN_PATHS.parts}${name}.json`;

export const isOwnPath = (pathname: string): boolean =>
  pathname.startsWith(`/${OWN_PATHS.folder}`) || pathname === `/${OWN_PATHS.worker}`;

/** The one spelling of a file's name: composed accents, and a folder in place of its index. */
export function documentPath(decodedPath: string): string {
  return decodedPath.normalize('NFC').replace(/\/index\.html$/, '/');
}

/** The document that a URL's path names, or undefined if it is misencoded or hides a slash. */
export function documentPathOfUrl(pathname: string): string | undefined {
  if (/%2f/i.test(pathname)) return undefined;
  try {
    return documentPath(decodeURIComponent(pathname));
  } catch {
    return undefined;
  }
}

export function urlPathOf(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}
