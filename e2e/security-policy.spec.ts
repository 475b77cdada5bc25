import { request } from 'node:http';
import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { test } from './fixtures/routes.ts';

const POLICY = "default-src 'self'; base-uri 'none'; object-src 'none'";

test("the guide, the badge's dialogs, the poster and the offline page work under a strict policy @long", async ({
  desk,
  origin,
  visit,
}) => {
  const event = join(import.meta.dirname, '../public');
  await desk.run(['guide', join(event, 'schedule.json'), '--folder', event, '--out', 'guide']);
  const server = await desk.start('serve', 'guide');
  const front = await origin((asked, response) => {
    const onward = request(new URL(asked.url, server.url), (answer) => {
      answer.pipe(
        response.writeHead(answer.statusCode, {
          ...answer.headers,
          'content-security-policy': POLICY,
        }),
      );
    });
    onward.on('error', () => response.destroy()).end();
  });
  const a = await visit('a', `${front.url}/hopcache/poster`);
  const breaches: string[] = [];
  a.context.on(
    'console',
    (message) => /Content Security Policy/i.test(message.text()) && breaches.push(message.text()),
  );
  await a.reload();
  await expect(a.page.getByRole('main')).toHaveCSS('text-align', 'center');

  // A first visit has the host's headers. Later ones have those of the signed record.
  expect((await a.goto('/')).headers['content-security-policy']).toBe(POLICY);
  for (const name of ['Programme', 'Search', 'Saved', 'Map', 'More']) {
    await a.page.getByRole('link', { name, exact: true }).first().click();
    await expect(a.page.getByRole('heading', { level: 1 })).toBeAttached();
  }
  await a.page
    .getByRole('complementary', { name: 'Nearby sharing' })
    .locator('[aria-expanded]')
    .click();
  await a.page.getByRole('button', { name: /pair/i }).click();
  await expect(a.page.getByRole('dialog')).toBeVisible();

  await server.kill();
  const isGuarded = (response) =>
    response.status() === 504 && 'content-security-policy' in response.headers();
  await Promise.all([a.page.waitForResponse(isGuarded), a.goto('/elsewhere')]);
  await a.frame.getByRole('button', { name: 'Look now' }).click();
  await expect(a.frame.getByText('Not found yet.')).toBeVisible();
  expect(breaches).toEqual([]);
});
