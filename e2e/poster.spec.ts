import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { test } from './fixtures/routes.ts';

const TITLES = {
  short: 'Harbour Fair',
  wide: 'WWWW '.repeat(11),
  cyrillic:
    'Международный фестиваль широкоформатного документального кино и современных медиаискусств в Южно-Сахалинске',
  tamil: 'அனைத்துலகத் தமிழ் இணைய மாநாடு மற்றும் கணினித் தொழில்நுட்பக் கண்காட்சி '.repeat(4),
  chinese: '国际开源软件与互联网技术大会'.repeat(12),
  arabic: 'مهرجان الميناء الدولي للفنون 2030 (القاعة B)',
};

test('the poster fits one sheet whatever its title, and warns of an address that no phone can open', async ({
  desk,
  page,
}) => {
  await desk.write({ 'site/index.html': html('Fair') });
  const site = await desk.start('serve', 'site');
  for (const [name, title] of Object.entries(TITLES)) {
    const query = new URLSearchParams({ title, wifi: 'W'.repeat(40), zone: 'قاعة '.repeat(20) });
    await page.goto(`${site.url}hopcache/poster?${query}`);
    for (const format of ['A4', 'Letter']) {
      const pdf = (await page.pdf({ format })).toString('latin1');
      expect(pdf.match(/\/Type\s*\/Page\b/g), `${name} on ${format}`).toHaveLength(1);
    }
    const shown = (await page.getByRole('heading').textContent()) ?? '';
    expect(title.startsWith(shown.replace(/…$/, ''))).toBe(true);
    if (name === 'tamil') expect(title.slice(shown.length - 1)).toMatch(/^ /);
  }
  await expect(page.getByRole('heading')).toHaveCSS('direction', 'rtl');
  await expect(page.getByRole('alert')).toContainText('no phone can open it');
});
