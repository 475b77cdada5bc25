import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { plainHost, STEADY, test, type Desk } from './fixtures/routes.ts';

const isLater = (path: string) => /^\/hopcache(-worker|\/(?!page\.js))/.test(path);

/** A static host that leaves the requests that `isHeld` names to the test. */
async function hostOf(desk: Desk, origin, isHeld: (path: string) => boolean) {
  const script = `<script type="module">window.seen = typeof hopcache.status</script>`;
  await desk.write({
    'site/index.html': html(
      'Home',
      `<img alt="" src="hall.svg"><a href="map.html">Map</a>`,
      script,
    ),
    'site/map.html': html('Map'),
    'site/hall.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  });
  await desk.run(['build', 'site', '--out', 'public', ...STEADY]);
  const files = plainHost(join(desk.folder, 'public'));
  const site = { asked: [] as string[], held: [] as { send(): void; cut(): void }[], isHeld };
  const { url } = await origin((request, response) => {
    site.asked.push(request.url);
    if (!site.isHeld(request.url)) return files(request, response);
    site.held.push({
      send: () => files(request, response),
      cut: () => response.writeHead(503).end(),
    });
  });
  return Object.assign(site, { url: String(url) });
}

test("the site's load waits for the page script alone, and its first module has the API", async ({
  desk,
  origin,
  page,
}) => {
  const host = await hostOf(desk, origin, isLater);
  await page.goto(host.url, { waitUntil: 'load' });
  expect(await page.evaluate('window.seen')).toBe('function');
  expect(host.asked.slice(0, 3).sort()).toEqual(['/', '/hall.svg', '/hopcache/page.js']);

  const status = page.evaluate(() => hopcache.ready.then(() => hopcache.status()));
  await expect.poll(() => host.held.length).toBeGreaterThan(0);
  host.isHeld = () => false;
  for (const request of host.held) request.send();
  expect((await status).catalogue).toBeGreaterThan(0);
});

test('if the rest of the code does not come, the site works and the API says so', async ({
  desk,
  origin,
  page,
}) => {
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  const host = await hostOf(desk, origin, (path) => path.startsWith('/hopcache/start-'));
  await page.goto(host.url);
  await expect.poll(() => host.held.length).toBe(1);
  host.held[0].cut();

  await page.evaluate(() => hopcache.ready);
  expect(await page.evaluate(() => hopcache.status())).toMatchObject({ unavailable: 'failed' });
  const refusal = await page.evaluate(() => hopcache.pin(['/map.html']).catch(({ code }) => code));
  expect(refusal).toBe('unavailable');

  host.isHeld = () => false;
  await page.getByRole('link', { name: 'Map' }).click();
  await expect(page).toHaveTitle('Map');
  const status = await page.evaluate(() => hopcache.ready.then(() => hopcache.status()));
  expect(status.catalogue).toBeGreaterThan(0);
  expect(errors).toEqual([]);
});
