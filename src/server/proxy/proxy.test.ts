import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { brotliCompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { openRecordHeader } from '../../peer/origin/live-protocol.ts';
import { measure } from '../../content/record.ts';
import { PAGE_SCRIPT } from '../publish/page-script.ts';
import { openOrigin } from '../fixtures/test-origin.ts';
import { siteOf } from '../fixtures/test-site.ts';
import { MAX_BODY_BYTES } from './body.ts';

const FRESH = { 'cache-control': 'max-age=60' };
const HTML = { 'content-type': 'text/html' };
const PAGE = '<!doctype html><head></head><p>Hello';

/** `answer` gives [status, headers, body], or writes the response itself. */
async function proxyOf(answer, options = {}) {
  const origin = await openOrigin((request, response) => {
    const given = answer(request, origin.requests.length, response);
    if (Array.isArray(given)) response.writeHead(given[0], given[1]).end(given[2]);
  });
  onTestFinished(origin.close);
  const proxy = await siteOf({}, { folder: undefined, origin: origin.url, ...options });
  const recordOf = ({ headers }) =>
    openRecordHeader(proxy.publicKey, headers['hopcache-record'] ?? '');
  const texts = async (...asked) => {
    const all = [];
    for (const headers of asked) all.push((await proxy.get('/a', headers)).text);
    return all;
  };
  return { ...proxy, origin, recordOf, texts };
}

const counting =
  (headers, status = 200) =>
  (_request, count) => [status, headers, String(count)];

describe('as a shared cache', () => {
  const later = 'Thu, 18 Aug 2050 02:01:18';
  test.each([
    [FRESH, true],
    [{ 'cache-control': 'MAX-AGE=60, must-revalidate' }, true],
    [{ 'cache-control': 's-maxage=60, max-age=0' }, true],
    [{ expires: `${later} GMT` }, true],
    [{ expires: 'Thursday, 18-Aug-50 02:01:18 GMT' }, true],
    [{ 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' }, true],
    [{ ...FRESH, age: 'soon' }, true],
    [{ 'cache-control': 'max-age=0', 'cdn-cache-control': 'max-age=60' }, true],
    [{}, false],
    [{ expires: `${later} UTC` }, false],
    [{ ...FRESH, age: '60, 0' }, false],
    [{ 'cache-control': 'x="a, max-age=60", max-age=0' }, false],
    [{ 'cache-control': 'max-age=60, No-Store' }, false],
    [{ 'cache-control': 'max-age=60, private' }, false],
    [{ 'cache-control': 'max-age=60, no-cache' }, false],
    [{ ...FRESH, vary: 'Foo, *' }, false],
    [{ 'cache-control': 'public, max-age=60', 'set-cookie': 'id=1' }, false],
    [{ 'cache-control': 'no-store', 'cdn-cache-control': 'max-age="60"' }, false],
  ])('%o is reused: %s', async (headers, isReused) => {
    expect(await (await proxyOf(counting(headers))).texts({}, {})).toEqual([
      '1',
      isReused ? '1' : '2',
    ]);
  });

  test('a stale copy is revalidated, and takes the headers of the 304', async () => {
    const proxy = await proxyOf(({ headers }) =>
      headers['if-none-match'] === '"v1"'
        ? [304, { ...FRESH, news: 'yes' }]
        : [200, { etag: '"v1"' }, 'one'],
    );
    expect(await proxy.texts({}, {}, {})).toEqual(['one', 'one', 'one']);
    expect(proxy.origin.requests).toHaveLength(2);
    expect(await proxy.get('/a', { 'if-none-match': 'W/"v1"' })).toMatchObject({
      status: 304,
      headers: { news: 'yes' },
    });
    expect(await proxy.get('/a', { range: 'bytes=1-' })).toMatchObject({ status: 206, text: 'ne' });
    await proxy.get('/a', { 'cache-control': 'no-cache' });
    expect(proxy.origin.requests).toHaveLength(3);
  });

  test('Vary keeps variants apart, and none of them is signed', async () => {
    const proxy = await proxyOf(counting({ ...FRESH, vary: 'Accept-Language' }));
    const [en, de] = [{ 'accept-language': 'en' }, { 'accept-language': 'de' }];
    expect(await proxy.texts(en, de, en, de, {})).toEqual(['1', '2', '1', '2', '3']);
    expect(await proxy.recordOf(await proxy.get('/a', en))).toBeUndefined();
  });

  test.each([
    ['max-age=0, stale-if-error=60', 200, 200],
    ['max-age=0', 200, 200],
    ['max-age=0, stale-if-error=0', 503, 504],
    ['max-age=0, must-revalidate, stale-if-error=60', 503, 504],
    ['s-maxage=0', 503, 504],
  ])('under "%s", an error gives %i and a dead origin %i', async (rule, onError, whenDead) => {
    const proxy = await proxyOf((_request, count) =>
      count === 1 ? [200, { 'cache-control': rule }, 'one'] : [503],
    );
    await proxy.get('/a');
    expect((await proxy.get('/a')).status).toBe(onError);
    await proxy.origin.close();
    expect((await proxy.get('/a')).status).toBe(whenDead);
  });

  test('stale-while-revalidate answers at once, and renews behind it', async () => {
    const proxy = await proxyOf(
      counting({ 'cache-control': 'max-age=0, stale-while-revalidate=60' }),
    );
    expect(await proxy.texts({}, {})).toEqual(['1', '1']);
    await expect.poll(async () => (await proxy.get('/a')).text).not.toBe('1');
  });

  test('a write invalidates its URL and its Location, unless it fails', async () => {
    const proxy = await proxyOf(({ method, url, headers }, count) =>
      method === 'GET'
        ? [200, FRESH, String(count)]
        : [url === '/a' ? 500 : 303, { location: `http://${headers.host}/a` }],
    );
    await proxy.get('/a');
    await proxy.get('/a', {}, 'PUT');
    expect((await proxy.get('/a')).text).toBe('1');
    expect((await proxy.get('/form', {}, 'POST')).headers.location).toBe('/a');
    expect((await proxy.get('/a')).text).toBe('4');
  });

  test('an answer that a write has overtaken is not stored', async () => {
    let held;
    const proxy = await proxyOf((_request, count, response) =>
      count === 1 ? (held = response) : [200, FRESH, 'new'],
    );
    const slow = proxy.get('/a');
    await vi.waitUntil(() => held);
    await proxy.get('/a', {}, 'POST');
    held.writeHead(200, FRESH).end('old');
    expect([(await slow).text, (await proxy.get('/a')).text]).toEqual(['old', 'new']);
  });

  test('a crowd costs the origin one fetch', async () => {
    let [held, arrived] = [undefined, 0];
    const proxy = await proxyOf((_request, _count, response) => (held = response), {
      onRequest: () => arrived++,
    });
    const crowd = Promise.all(Array.from({ length: 20 }, () => proxy.get('/a')));
    await vi.waitUntil(() => held && arrived === 20);
    held.writeHead(200, FRESH).end('one');
    expect((await crowd).map((reply) => reply.text)).toEqual(Array(20).fill('one'));
    expect(proxy.origin.requests).toHaveLength(1);
  });

  test('a body that breaks off is not stored', async () => {
    const proxy = await proxyOf((_request, count, response) => {
      if (count > 1) return [200, FRESH, 'whole'];
      response
        .writeHead(200, { ...FRESH, 'content-length': 9 })
        .write('half', () => response.destroy());
    });
    expect([(await proxy.get('/a')).status, (await proxy.get('/a')).text]).toEqual([502, 'whole']);
  });

  test('a body over the limit passes whole, and is not stored', async () => {
    const body = Buffer.alloc(MAX_BODY_BYTES + 300_000, 'abcdefg');
    const proxy = await proxyOf(
      (_request, _count, response) =>
        void response.writeHead(200, FRESH).write(body, () => response.end()),
    );
    for (const turn of [1, 2]) {
      expect((await proxy.get('/a')).body.equals(body)).toBe(true);
      expect(proxy.origin.requests).toHaveLength(turn);
    }
  });

  test('a slow body is passed on as it comes, and stored too', async () => {
    let held;
    const proxy = await proxyOf((_request, _count, response) =>
      (held = response).writeHead(200, FRESH).write('one '),
    );
    const response = await fetch(`${proxy.url}a`);
    held.end('two');
    expect([await response.text(), response.headers.get('hopcache-record')]).toEqual([
      'one two',
      'ask',
    ]);
    expect(await proxy.recordOf(await proxy.get('/a'))).toMatchObject({ size: 7 });
  });
});

describe('in front of an origin in trouble', () => {
  const EXPIRED = { 'cache-control': 'max-age=0' };
  const SOON = { originTimeoutMs: 200 };
  const STALE = { text: 'old', headers: { 'cache-status': expect.stringContaining('=stale') } };

  /** The proxy holds an expired copy, and `later` answers from then on. */
  async function holding(later, options = {}) {
    const proxy = await proxyOf(
      (_request, count, response) => (count === 1 ? [200, EXPIRED, 'old'] : later(response, count)),
      options,
    );
    await proxy.get('/a');
    return proxy;
  }

  test.each([429, 500, 511, 522])('a %i neither shows nor replaces a copy', async (status) => {
    const proxy = await holding(() => [status, FRESH, 'trouble']);
    expect([await proxy.get('/a'), await proxy.get('/a')]).toMatchObject([STALE, STALE]);
    expect(await proxy.get('/other')).toMatchObject({ status, text: 'trouble' });
  });

  test.each([302, 401, 403, 404, 410])("a %i is the site's own word", async (status) => {
    const proxy = await holding(() => [status, { location: '/sign-in' }, 'no']);
    expect(await proxy.get('/a')).toMatchObject({ status, text: 'no' });
  });

  test('a body that breaks off late gives way to the copy', async () => {
    const proxy = await holding((response) => {
      response.writeHead(200, FRESH).write('half');
      // By then a body with no copy behind it is being passed on.
      setTimeout(() => response.destroy(), 1300);
    });
    expect(await proxy.get('/a')).toMatchObject(STALE);
  });

  test.each([
    ['drips', (response) => response.writeHead(200, FRESH).write('n'), 'ew'],
    ['is late', (response) => response.setHeader('cache-control', 'max-age=60'), 'new'],
  ])('an answer that %s gives way to the copy, and then replaces it', async (_, begin, rest) => {
    const slow = [];
    const proxy = await holding((response) => void (slow.push(response), begin(response)), SOON);
    expect(await proxy.get('/a')).toMatchObject(STALE);
    await vi.waitUntil(() => slow[0]);
    slow[0].end(rest);
    await expect.poll(async () => (await proxy.get('/a')).text).toBe('new');
  });

  test('one slow fetch of a URL is left running, and cannot undo a newer one', async () => {
    const slow = [];
    const proxy = await holding((response, count) => {
      if (count > 4) return [200, FRESH, 'newest'];
      slow.push(response);
      response.writeHead(200, FRESH).write('n');
    }, SOON);
    await expect.poll(async () => (await proxy.get('/a')).text, { timeout: 9000 }).toBe('newest');
    await expect.poll(() => slow.map(({ destroyed }) => destroyed)).toEqual([false, true, true]);
    await once(slow[0].end('ew'), 'close');
    expect(await proxy.texts({}, {}, {})).toEqual(['newest', 'newest', 'newest']);
  });

  test('with no copy, a slow answer is waited for', async () => {
    const proxy = await proxyOf(
      (_request, _count, response) => void setTimeout(() => response.end('late'), 600),
      SOON,
    );
    expect(await proxy.get('/a')).toMatchObject({ status: 200, text: 'late' });
  });
});

describe('as a signer', () => {
  test.each([
    [{ 'content-type': 'text/html' }, {}, false],
    [{ 'content-type': 'text/html' }, { share: ['/ticket?*'] }, true],
    [{ 'content-type': 'text/html', ...FRESH }, {}, true],
    [{ 'content-type': 'text/css' }, {}, true],
  ])('a URL with a query, %j, under %j, is shared: %s', async (headers, options, isShared) => {
    const proxy = await proxyOf(counting(headers), { ttlSeconds: 60, ...options });
    expect((await proxy.recordOf(await proxy.get('/ticket?key=1'))) !== undefined).toBe(isShared);
  });

  test('a relay cannot have it fetch a query that nobody has published', async () => {
    const proxy = await proxyOf(counting(FRESH), { share: ['/talk?id=*'] });
    for (const path of ['/sign-in?token=1', '/talk?id=1', '/plain'])
      await proxy.get(path, { 'hopcache-ask': 'current' });
    expect(proxy.origin.requests.map(({ url }) => url)).toEqual(['/talk?id=1', '/plain']);
  });

  test.each([
    ['identity', (bytes) => bytes],
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])(
    'a page that came as %s is signed as a browser reads it, with the script',
    async (coding, encode) => {
      const page = PAGE + 'o'.repeat(600);
      const headers = {
        ...FRESH,
        ...HTML,
        etag: '"v1"',
        'content-encoding': coding,
        'x-request-id': '7',
      };
      const proxy = await proxyOf(() => [200, headers, encode(Buffer.from(page))]);
      const [zipped, plain] = [
        await proxy.get('/a?b=1', { 'accept-encoding': 'gzip' }),
        await proxy.get('/a?b=1'),
      ];
      expect(plain.text).toBe(page.replace('<head>', `<head>${PAGE_SCRIPT}`));
      expect(gunzipSync(zipped.body)).toEqual(plain.body);
      expect(plain.headers).toMatchObject({ etag: 'W/"v1"', vary: 'Accept-Encoding, Cookie' });
      const record = await proxy.recordOf(plain);
      expect(record).toMatchObject({
        path: '/a?b=1',
        ttlSeconds: 60,
        ...(await measure([plain.body])),
      });
      expect(record.headers).toEqual(HTML);
    },
  );

  test.each([
    [{ cookie: '_ga=1; session=2' }],
    [{ cookie: 'nameless' }],
    [{ authorization: 'Bearer 1' }],
    [{ 'x-api-key': '1' }],
    [{ 'x-forwarded-user': 'someone' }],
  ])('a request with %o neither reads nor fills the cache', async (credentials) => {
    const proxy = await proxyOf((_request, count) => [
      200,
      { 'cache-control': 'public, max-age=60', ...HTML },
      PAGE + count,
    ]);
    const [before, open, after] = [
      await proxy.get('/', credentials),
      await proxy.get('/'),
      await proxy.get('/', credentials),
    ];
    expect([before.text, after.text]).toEqual([`${PAGE}1`, `${PAGE}3`]);
    expect(proxy.origin.requests[2].headers).toMatchObject(credentials);
    expect([after.headers['hopcache-visitor'], after.headers['hopcache-record']]).toEqual([
      'personal',
      undefined,
    ]);
    expect((await proxy.get('/')).text).toBe(open.text);
  });

  test('what a copy is not keyed by does not reach the origin, or else is not signed', async () => {
    const proxy = await proxyOf(({ headers }) => [200, FRESH, JSON.stringify(headers)], {
      ignoreCookies: ['theme'],
    });
    const sly = {
      'x-forwarded-host': 'evil.test',
      referer: 'http://evil.test/',
      cookie: '_ga=evil; theme=evil',
      host: 'evil.test',
    };
    const plain = await proxy.get('/a', sly);
    expect(plain.text).not.toContain('evil');
    expect(await proxy.recordOf(plain)).toBeDefined();
    const custom = await proxy.get('/b', { 'x-skin': 'evil' });
    expect(custom.text).toContain('evil');
    expect(await proxy.recordOf(custom)).toBeUndefined();
    expect((await proxy.get('/b')).text).not.toContain('evil');
  });

  test.each([
    [{}, {}, { ttlSeconds: 0 }],
    [{}, { ttlSeconds: 9 }, { ttlSeconds: 9 }],
    [FRESH, { ttlSeconds: 9 }, { ttlSeconds: 60 }],
    [
      { 'cache-control': 'max-age=60, must-revalidate' },
      {},
      { ttlSeconds: 60, mustRevalidate: true },
    ],
    [{ 'cache-control': 'no-cache' }, {}, undefined],
    [{ 'cache-control': 'no-cache' }, { ttlByPath: { '/*': 9 } }, { ttlSeconds: 9 }],
    [{ 'cache-control': 'private' }, { ttlByPath: { '/*': 9 } }, undefined],
    [{ 'cache-control': 'no-store', 'cdn-cache-control': 'max-age=60' }, {}, undefined],
    [FRESH, { exclude: ['/a*'] }, undefined],
  ])('%o under %o is shared as %o', async (headers, options, freshness) => {
    const proxy = await proxyOf(counting(headers), options);
    const record = await proxy.recordOf(await proxy.get('/%61'));
    expect(
      record && { ttlSeconds: record.ttlSeconds, mustRevalidate: record.mustRevalidate },
    ).toEqual(freshness);
  });
});

describe('as a go-between', () => {
  test('a body, and every cookie of the answer, pass untouched', async () => {
    const proxy = await proxyOf((request, _count, response) => {
      void text(request).then((body) =>
        response.writeHead(201, { 'set-cookie': ['a=1', 'b=2'], ...HTML }).end(body),
      );
    });
    const body = new Blob([PAGE]).stream();
    const response = await fetch(`${proxy.url}a`, { method: 'DELETE', body, duplex: 'half' });
    expect([response.status, await response.text(), response.headers.getSetCookie()]).toEqual([
      201,
      PAGE,
      ['a=1', 'b=2'],
    ]);
  });

  test('a WebSocket passes through with its cookie and protocol', async () => {
    const proxy = await proxyOf(() => [404]);
    new WebSocketServer({ server: proxy.origin.server }).on('connection', (socket, { headers }) =>
      socket.on('message', (data) => socket.send(`${data} ${headers.cookie}`)),
    );
    const socket = new WebSocket(`${proxy.url}chat`, 'talk', { headers: { cookie: 'id=1' } });
    await once(socket, 'open');
    socket.send('hello');
    expect([String(await once(socket, 'message').then(([data]) => data)), socket.protocol]).toEqual(
      ['hello id=1', 'talk'],
    );
    socket.close();
  });

  test('no target, Host or redirect leads it to another server', async () => {
    const other = await openOrigin((_request, response) => response.end());
    onTestFinished(other.close);
    const { host } = new URL(other.url);
    const proxy = await proxyOf(() => [302, { location: `${other.url}/x` }]);
    for (const target of [`${other.url}/a`, `//${host}/a`, `/\\${host}/a`, `/@${host}/`]) {
      expect((await proxy.get(target, { host })).headers.location).toBe(`${other.url}/x`);
    }
    expect([proxy.origin.requests.length, other.requests.length]).toEqual([4, 0]);
  });

  test('a dead origin is a 502 and one warning', async () => {
    const proxy = await proxyOf(() => [200]);
    await proxy.origin.close();
    expect([(await proxy.get('/a')).status, (await proxy.get('/b', {}, 'POST')).status]).toEqual([
      502, 502,
    ]);
    expect(proxy.warnings).toEqual([
      `Cannot get an answer from ${proxy.origin.url}: connection refused.`,
    ]);
  });
});
