import { expect, test } from 'vitest';
import { siteIndexOf } from '../../content/site-index.ts';
import { siteOf } from '../fixtures/test-site.ts';

const FILES = { 'index.html': '', 'maps/index.html': '', 'maps/a.svg': '', 'film.webm': '' };

const essentials = (site) =>
  siteIndexOf(site.catalogue())
    .documents.filter((document) => document.essential)
    .map(({ key }) => key);

test('what the publisher marks essential reaches the scheme, by any spelling', async () => {
  const site = await siteOf(FILES, { essential: ['/index.html', '/maps*'] });
  expect(essentials(site)).toEqual(['/', '/maps/', '/maps/a.svg']);
  expect(site.warnings).toEqual([]);
});

test('nothing is essential unless it is marked', async () => {
  const site = await siteOf(FILES);
  expect(essentials(site)).toEqual([]);
  expect(site.catalogue().signed.content).not.toHaveProperty('essential');
});

test('a pattern that matches nothing gets a warning', async () => {
  const site = await siteOf(FILES, { essential: ['/map/*'] });
  expect(site.warnings).toEqual(['No document matches the essential path /map/*.']);
});

test.each([[['maps/*']], [['/*.svg']], ['/maps/*']])('%j is refused', async (essential) => {
  await expect(siteOf(FILES, { essential })).rejects.toThrow(/^essential.* cannot be /);
});
