import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { chromium, firefox, MINI_BROWSER, webkit } from './fixtures/engines.ts';
import { test } from './fixtures/routes.ts';
import { hostOf, Reader, SITE, STORIES } from './fixtures/stories.ts';

const ENGINES = {
  Chromium: { start: chromium, isHere: true },
  Firefox: { start: firefox, isHere: Boolean(process.env.HOPCACHE_FIREFOX) },
  WebKit: { start: webkit, isHere: MINI_BROWSER !== undefined },
};

const READY = `(window.hopcache.ready.then(() => (window.isReady = true)), window.isReady)`;

for (const [name, { start, isHere }] of Object.entries(ENGINES)) {
  for (const [story, [path, title, play]] of Object.entries(STORIES)) {
    test(`${name} shows the same with Hopcache as without: ${story} @long`, async ({
      browser,
      desk,
      origin,
    }) => {
      test.skip(!isHere && !process.env.CI, `${name} is not installed.`);
      test.slow();
      await desk.write(
        Object.fromEntries(Object.entries(SITE).map(([file, text]) => [`plain/${file}`, text])),
      );
      await desk.run(['build', 'plain', '--out', 'alone']);
      await desk.run(['build', 'plain', '--out', 'framed', '--always-frame']);
      const engine = await start(browser);

      /** Each has a port of its own, and so is a site that the browser has never seen. */
      async function visit(folder: string, isLater: boolean, model?: object[]) {
        const { url } = await origin(hostOf(join(desk.folder, folder)));
        const reader = new Reader(
          `${folder}, on a ${isLater ? 'later' : 'first'} visit`,
          engine,
          model,
        );
        if (isLater) {
          await engine.open(`${url}/c/`);
          await reader.until(`location.href === '${url}/c/' && ${READY}`);
        }
        await engine.open(url + path);
        await reader.until(`location.href === '${url + path}'`);
        if (model) await reader.until(READY);
        await reader.sees(title);
        await play(reader);
        return reader;
      }

      try {
        const { seen } = await visit('plain', false);
        for (const folder of ['alone', 'framed']) {
          for (const when of ['first', 'later']) {
            const { framed } = await test.step(`${folder}, on a ${when} visit`, () =>
              visit(folder, when === 'later', seen));
            expect(framed > 0).toBe(folder === 'framed');
          }
        }
      } finally {
        await engine.close();
      }
    });
  }
}

test('a site that forbids framing is shown in its own frame, and in no other site’s @long', async ({
  desk,
  origin,
  visit,
}) => {
  await desk.write(
    Object.fromEntries(Object.entries(SITE).map(([file, text]) => [`plain/${file}`, text])),
  );
  await desk.run(['build', 'plain', '--out', 'framed', '--always-frame']);
  const { url } = await origin(hostOf(join(desk.folder, 'framed')));
  const visitor = await visit('visitor', `${url}/c/`);
  await visitor.waitUntilStored('/c/');
  await visitor.reload();
  expect(visitor.page.frames()).toHaveLength(2);

  // Another port is another origin that still shares the worker's storage, which is the hard case.
  const other = await origin((_request, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end(`<iframe name="hopcache" src="${url}/c/"></iframe>`),
  );
  const refused = visitor.page.waitForEvent('console', (line) =>
    /X-Frame-Options/i.test(line.text()),
  );
  await visitor.page.goto(other.url);
  expect((await refused).text()).toContain('Refused to display');
});
