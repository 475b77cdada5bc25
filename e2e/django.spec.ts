import { join } from 'node:path';
import { freePort } from '../signaling/test-redis.ts';
import { expect, type Visitor } from '../src/testing/index.ts';
import { drill } from './fixtures/drill.ts';
import { answers, test, works } from './fixtures/programs.ts';
import { STEADY } from './fixtures/routes.ts';

const PYTHON = '/usr/bin/python3';
test.skip(
  !process.env.CI && !works(PYTHON, '-c', 'import django'),
  'python3-django is not installed.',
);

const heading = (visitor: Visitor) => expect(visitor.frame.getByRole('heading').first());

test('Django: forms and sign-in work through the proxy, and only public pages are shared @long', async ({
  desk,
  programs,
  visit,
}) => {
  test.slow();
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const stopDjango = await programs.start(
    PYTHON,
    [join(import.meta.dirname, 'fixtures/django-site.py'), String(port)],
    answers(origin),
  );

  const { stdout } = await desk.run(['check', origin, '--json']).catch((error) => error);
  const { config } = JSON.parse(stdout);
  expect(config).toMatchObject({ preset: 'django', public: ['/*'] });
  await desk.write({
    'hopcache.config.json': JSON.stringify({ ...config, languages: ['en', 'de'] }),
  });
  const gateway = await desk.start('serve', origin, ...STEADY);
  const proof = await drill(desk, gateway.url.href);
  expect(proof).toMatchObject({ status: 0, findings: [], pages: ['/', '/talks/1/', '/talks/2/'] });

  const [member, guest] = await Promise.all([
    visit('member', gateway.url),
    visit('guest', gateway.url),
  ]);
  await member.waitForNeighbours(guest);
  await guest.follow('Keynote');
  await guest.waitUntilStored('/talks/1/');
  await guest.frame.getByRole('button', { name: 'Send' }).click();
  await expect(async () =>
    expect(await guest.frame.locator('body').innerText()).toContain('Thank you'),
  ).toPass();

  await member.follow('Tickets');
  await member.frame.getByLabel('Username').fill('member');
  await member.frame.getByLabel('Password').fill('a long password');
  await member.frame.getByRole('button', { name: 'Send' }).click();
  await expect(member.page).toHaveTitle('Tickets');
  await heading(member).toHaveText('Tickets for member in en');
  await member.follow('Home');
  await heading(member).toHaveText('Home for member in en');
  await member.waitForNeighbours(guest);

  await Promise.all([gateway.kill(), stopDjango()]);
  expect(await member.follow('Keynote')).toMatchObject({ status: 200, detail: 'peer' });
  await heading(member).toHaveText('Keynote for AnonymousUser in en');
  await expect(member.page.locator('hopcache-badge .pill')).toContainText('public copy');
  expect(await guest.follow('Tickets')).toMatchObject({ status: 504 });
  expect([...(await member.stored()), ...(await guest.stored())].join()).not.toMatch(
    /tickets|accounts/,
  );
});
