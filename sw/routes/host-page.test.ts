import { expect, test } from 'vitest';
import { forOwnFrame, hostResponse, mayBeFramed, optsOut } from './host-page.ts';

const ORIGIN = 'https://fair.example';
const page = (headers = {}, body = '', status = 200) =>
  new Response(body, { status, headers: { 'content-type': 'text/html', ...headers } });
const policy = (text) => ({ 'content-security-policy': text });

test.each([
  [{}, true],
  [{ 'content-type': 'application/pdf' }, false],
  [{ 'content-disposition': 'attachment; filename=a.html' }, false],
  [{ 'x-frame-options': 'DENY' }, true],
  [policy("default-src 'none'"), true],
  [policy('sandbox allow-scripts'), false],
])('a page with the headers %j may be framed: %s', (headers, isAllowed) => {
  expect(mayBeFramed(page(headers))).toBe(isAllowed);
});

test.each([
  [{ 'x-frame-options': 'DENY' }, { 'x-frame-options': 'SAMEORIGIN' }],
  [policy("img-src *; frame-ancestors 'none'"), policy("img-src *; frame-ancestors 'self'")],
  [policy(`frame-ancestors ${ORIGIN}`), policy(`frame-ancestors 'self' ${ORIGIN}`)],
  [policy("default-src 'none'"), policy("default-src 'none'")],
])('in its own frame, a page with the headers %j has %j', (headers, relaxed) => {
  expect(Object.fromEntries(forOwnFrame(page(headers)).headers)).toMatchObject(relaxed);
});

test.each([
  ['<meta name="hopcache-frame" content="off">', true],
  ['<META content=OFF name=hopcache-frame>', true],
  ['<!-- <meta name="hopcache-frame" content="off"> -->', false],
  ['<meta name="hopcache-frame" content="on"><meta name="hopcache-badge" content="off">', false],
])('%s opts out: %s, and the page can still be read', async (markup, isOut) => {
  const response = page({}, markup);
  expect(await optsOut(response)).toBe(isOut);
  expect(await response.text()).toBe(markup);
});

test("a host has its page's status and source, and no markup from the address", async () => {
  const missing = page({ 'cache-status': 'hopcache; hit', etag: '"1"', ...policy('x') }, '', 404);
  const host = hostResponse(new URL(ORIGIN), `${ORIGIN}/#"><script>`, missing);
  expect(host.status).toBe(404);
  expect([...host.headers.keys()]).toEqual(['cache-status', 'content-type']);
  expect(await host.text()).toContain(`src="${ORIGIN}/#&#34;&#62;&#60;script&#62;"`);
});
