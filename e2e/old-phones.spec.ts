import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { plainHost, STEADY, test } from './fixtures/routes.ts';

/** Takes away what iOS 16.4 and Chrome 110 lack. */
const AGE = `{
  for (const name of ['importKey', 'generateKey', 'verify', 'sign']) {
    const real = SubtleCrypto.prototype[name];
    SubtleCrypto.prototype[name] = function (...args) {
      return args.includes('Ed25519')
        ? Promise.reject(new DOMException('Unrecognized name', 'NotSupportedError'))
        : real.apply(this, args);
    };
  }
  for (const name of ['toHex', 'toBase64']) delete Uint8Array.prototype[name];
  for (const name of ['fromHex', 'fromBase64']) delete Uint8Array[name];
  delete Promise.withResolvers;
  delete AbortSignal.any;
  delete Array.fromAsync;
  delete URL.canParse;
  delete URL.parse;
  delete self.scheduler;
}`;
const aged = (name: string, bytes: Buffer) =>
  name.endsWith('.js') ? Buffer.concat([Buffer.from(AGE), bytes]) : bytes;

test('phones with no Ed25519 share, and only they download the verifier', async ({
  desk,
  origin,
  visit,
}) => {
  await desk.write({ 'site/index.html': html('Home'), 'site/note.txt': 'Bring a cup.' });
  const signal = await desk.start('signal');
  await desk.run(['build', 'site', '--out', 'public', '--signal', signal.url.origin, ...STEADY]);
  const asked: string[] = [];
  let serve = plainHost(join(desk.folder, 'public'));
  const host = await origin((request, response) => {
    asked.push(request.url);
    serve(request, response);
  });
  const recent = await visit('recent', host.url);
  await recent.read('/note.txt');
  expect(asked).not.toContain('/hopcache/verifier.js');

  serve = plainHost(join(desk.folder, 'public'), '/', aged);
  const old = await visit('old', host.url);
  await old.waitForNeighbours(recent);
  await old.waitUntilStored('/');
  expect(asked).toContain('/hopcache/verifier.js');

  await host.close();
  const session = await old.context.newCDPSession(old.page);
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  expect(await old.fetch('/note.txt')).toMatchObject({ detail: 'peer', text: 'Bring a cup.' });
});

for (const [trouble, refuses] of Object.entries({
  'behind a host that wants a cookie': ({ url, headers }) => url !== '/' && !headers.cookie,
  'with no catalogue on the host': ({ url }) => url.endsWith('catalogue.json'),
})) {
  test(`${trouble}, a slow script of another host still runs`, async ({ desk, origin, visit }) => {
    const cdn = await origin((_, response) => {
      response.setHeader('content-type', 'text/javascript');
      setTimeout(() => response.end('document.title = "ran"'), 1500);
    });
    await desk.write({
      'site/index.html': html('Home', '<a href="map.html">Map</a>'),
      'site/map.html': html('Map', `<script src="${cdn.url}/slow.js"></script>`),
    });
    await desk.run(['build', 'site', '--out', 'public']);
    const serve: RequestListener = plainHost(join(desk.folder, 'public'));
    const host = await origin((request, response) => {
      if (refuses(request)) return void response.writeHead(403).end();
      response.setHeader('set-cookie', 'pass=1');
      serve(request, response);
    });
    const visitor = await visit('a', host.url);
    await visitor.page.waitForFunction(() => navigator.serviceWorker.controller);
    await visitor.follow('Map');
    expect(await visitor.frame.title()).toBe('ran');
  });
}
