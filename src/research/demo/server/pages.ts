import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { mediaTypeOf } from '../../../server/publish/content-type.ts';
import { causeOf, GatewayError } from '../../../server/failure.ts';
import { packageRoot } from '../../../server/files/package-root.ts';
import { OWN_PATHS } from '../../../content/paths.ts';
import { urlOf } from './proxies.ts';

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="#0c5a68" stroke="#0c5a68"><path d="M6 23 16 9l10 14" fill="none" stroke-width="2.5"/><circle cx="6" cy="23" r="4"/><circle cx="16" cy="9" r="4"/><circle cx="26" cy="23" r="4"/></svg>`;

/** The phones are frames on other ports. */
const POLICY = "default-src 'self'; frame-src http: https:; frame-ancestors 'none'";

/** A site that was once served on this port has left its worker, which would answer in our place. */
const RETIRING_WORKER = `self.skipWaiting();
self.onactivate = (event) => event.waitUntil(self.registration.unregister().then(async () => {
  for (const page of await self.clients.matchAll()) page.navigate(page.url);
}));`;

const pageOf = (name: string, title: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="/lab/icon.svg">
<link rel="stylesheet" href="/lab/${name}.css">
<script type="module" src="/lab/${name}.js"></script>
<hopcache-${name}></hopcache-${name}>
<noscript>This page needs JavaScript.</noscript>
`;

function builtFiles(part: 'lab' | 'agent'): [string, Buffer][] {
  const folder = join(packageRoot(), 'dist', part);
  try {
    return readdirSync(folder).map((name) => [
      `/${part}/${name}`,
      readFileSync(join(folder, name)),
    ]);
  } catch (error) {
    const cure = `Run "npm run build" in Hopcache's checkout, or install it again.`;
    throw new GatewayError(
      'not-built',
      `Cannot read the demo's pages in ${folder}: ${causeOf(error)}. ${cure}`,
    );
  }
}

export const readAgent = (): Buffer | undefined => builtFiles('agent')[0]?.[1];

/** Serves the stage at `/`, and the lab at `/lab/`. */
export function pages(): RequestListener {
  const files = new Map<string, string | Buffer>([
    ...builtFiles('lab'),
    ['/lab/', pageOf('lab', 'Hopcache lab')],
    ['/lab/icon.svg', ICON],
  ]);
  const digest = [...files.values()].reduce(
    (hash, file) => hash.update(file),
    createHash('sha256'),
  );
  const kept = {
    paths: [...files.keys()].filter((path) => !path.endsWith('/offline.js')),
    version: digest.digest('hex'),
  };
  files.set(
    '/lab/offline.js',
    `self.kept = ${JSON.stringify(kept)};\n${files.get('/lab/offline.js')}`,
  );
  files.set('/', pageOf('stage', 'Hopcache demo')).set(`/${OWN_PATHS.worker}`, RETIRING_WORKER);

  return (request, response) => {
    const { pathname, search } = urlOf(request);
    if (pathname === '/lab')
      return void response.writeHead(302, { location: `/lab/${search}` }).end();
    // The lab's worker also answers for its address with no slash.
    if (pathname === '/lab/offline.js') response.setHeader('service-worker-allowed', '/lab');
    const file = files.get(pathname);
    const type =
      file === undefined ? 'text/plain' : mediaTypeOf(pathname.replace(/\/$/, '/index.html'));
    response.writeHead(file === undefined ? 404 : 200, {
      'content-type': `${type}; charset=utf-8`,
      'content-security-policy': POLICY,
      'cache-control': 'no-cache',
    });
    response.end(file ?? 'The demo has no such page.');
  };
}
