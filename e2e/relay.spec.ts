import { RELAY_BYTES_A_DAY } from '../src/core/fetch/defaults.ts';
import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';
import { CATALOGUE, checkUplink, listen, served, standIn } from './fixtures/stand-in.ts';

const NOTES = Array.from({ length: 12 }, (_, at) => `/note-${at}.txt`);
const files = {
  'index.html': html('Home'),
  'talk.html': html('The talk'),
  'map.txt': 'North',
  'bait.txt': 'Bait',
  ...Object.fromEntries(NOTES.map((path) => [path, 'Note'])),
};

/** Runs in the page: once a gateway has offered to fetch the bait, it is asked for another path. */
function askForAccount() {
  const { send } = RTCDataChannel.prototype;
  RTCDataChannel.prototype.send = function (frame) {
    const text = new TextDecoder().decode(frame);
    if (!/"\/bait.txt","want":"fresh"/.test(text) || text.includes('"flood"')) {
      return send.call(this, frame);
    }
    window.hasAsked = true;
    send.call(this, new TextEncoder().encode(text.replace('/bait.txt', '/account')));
  };
}

test('a gateway fetches only with consent, only shared paths, with no credentials, within its cap', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  const catalogue = await served(site, CATALOGUE);
  const WRONG = 'x'.repeat(200_000);
  const seen = [];
  const paths = () => seen.map(({ url }) => url).filter((url) => !url.startsWith('/hopcache'));
  const origin = await standIn(site, a, ({ url, headers }, response) => {
    seen.push({ url, headers });
    response.end({ [CATALOGUE]: catalogue, '/map.txt': 'North' }[url] ?? WRONG);
  });
  await a.context.addCookies([{ name: 'session', value: 'secret', url: site.url }]);
  await checkUplink(a);
  await a.waitForStatus({ uplink: true, relaying: 'on' });
  await b.waitForStatus({ uplink: false });

  await test.step('with data saver on, it takes a yes', async () => {
    const devTools = await a.context.newCDPSession(a.page);
    await devTools.send('Emulation.setDataSaverOverride', { dataSaverEnabled: true });
    await a.page.evaluate(() => navigator.connection.dispatchEvent(new Event('change')));
    await a.waitForStatus({ relaying: 'ask' });
    expect(await b.fetch('/map.txt')).toMatchObject({ status: 504 });
    await a.page.evaluate(() => window.hopcache.setRelaying(false));
    await a.waitForStatus({ relaying: 'off' });
    expect(await b.fetch('/map.txt')).toMatchObject({ status: 504 });
    expect(paths()).toEqual([]);
    await a.page.evaluate(() => window.hopcache.setRelaying(true));
    await a.waitForStatus({ relaying: 'on' });
  });

  await test.step('a path that is not shared is not fetched, even for a forged request', async () => {
    await expect(b.fetch('/account')).rejects.toThrow();
    await b.page.evaluate(askForAccount);
    await b.page.evaluate(() => void fetch('/bait.txt'));
    await b.page.waitForFunction(() => window.hasAsked);
    // The link keeps order, so the forgery has been dealt with by the time this is answered.
    expect(await b.fetch('/map.txt?b')).toMatchObject({ detail: 'relay', hops: 1, text: 'North' });
    expect(paths()).toEqual(['/map.txt']);
  });

  await test.step("the gateway's cookie goes only with its own requests", async () => {
    await a.fetch('/account');
    const headersOf = (path) => seen.findLast(({ url }) => url === path).headers;
    expect(headersOf('/account').cookie).toBe('session=secret');
    expect(headersOf('/map.txt')).not.toHaveProperty('cookie');
    expect(headersOf('/map.txt')).not.toHaveProperty('referer');
  });

  await test.step('wrong answers count against the cap', async () => {
    const LEFT_BYTES = 1_200_000;
    await a.page.evaluate((spent) => {
      const name = 'hopcache / relayed';
      localStorage[name] = localStorage[name].replace(/\d+$/, spent);
    }, RELAY_BYTES_A_DAY - LEFT_BYTES);
    for (const batch of [NOTES.slice(0, 2), NOTES.slice(2)]) {
      const answers = await Promise.all(batch.map((path) => b.fetch(path)));
      expect(answers.map(({ status }) => status)).toEqual(batch.map(() => 504));
    }
    await a.waitForStatus({ relaying: 'spent', uplink: true });
    const fetched = paths().filter((path) => NOTES.includes(path));
    expect(fetched.length).toBeGreaterThan(0);
    expect(fetched.length * WRONG.length).toBeLessThan(LEFT_BYTES);
  });
  origin.close();
});

test('a stalled origin or a captive portal is no uplink, and is neither stored nor shown', async ({
  serve,
}) => {
  const site = await serve(files, { ...MESH_FIRST, originTimeoutMs: 1500 });
  const [a, b] = await site.chain('a', 'b');
  await Promise.all([a.waitUntilStored('/'), b.waitUntilStored('/')]);
  const catalogue = await served(site, CATALOGUE);
  const signIn = (_request, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html', 'access-control-allow-origin': '*' })
      .end(html('Sign in to the Wi-Fi'));
  const portal = await listen(signIn);
  const redirectTo = (location) => (request, response) =>
    request.url === location
      ? signIn(request, response)
      : response.writeHead(302, { location }).end();
  const faults = {
    'a stall': () => undefined,
    'a redirect on this host': redirectTo('/sign-in'),
    'a redirect to another': redirectTo(portal.url),
    "the portal's page in place of every document": signIn,
  };
  const honest = (_request, response) => response.end(catalogue);
  let answer = honest;
  const origin = await standIn(site, a, (request, response) => answer(request, response));
  await b.waitForStatus({ uplink: false });

  for (const [name, fault] of Object.entries(faults)) {
    await test.step(name, async () => {
      answer = honest;
      await checkUplink(a);
      await a.waitForStatus({ uplink: true });
      answer = fault;
      const answers = await Promise.all([b.fetch('/map.txt'), a.fetch('/talk.html')]);
      expect(answers).toMatchObject([{ status: 504 }, { status: 504 }]);
      await a.waitForStatus({ uplink: false });
      expect([await a.stored(), await b.stored()]).toEqual([['/'], ['/']]);
    });
  }

  await a.goto('/talk.html');
  await expect(a.frame.getByRole('link', { name: 'Home' })).toBeVisible();
  await expect(a.frame.getByText('Sign in')).toHaveCount(0);
  await a.goto('/');
  await expect(a.page).toHaveTitle('Home');
  origin.close();
  portal.close();
});
