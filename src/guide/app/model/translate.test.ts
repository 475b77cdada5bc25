import { expect, test } from 'vitest';
import { translate } from './translate.ts';

const table = { 'hops.one': '{count} hop', 'hops.other': '{count} hops', save: 'Save: {title}' };

test("a translation has its own language's plurals, and English fills its gaps", () => {
  const polish = {
    'hops.one': 'skok',
    'hops.few': '{count} skoki',
    'hops.other': '{count} skoków',
  };
  const t = translate(table, polish, 'pl');
  expect([1, 3, 5].map((count) => t('hops', { count }))).toEqual(['skok', '3 skoki', '5 skoków']);
  expect(t('save', { title: '{title} $&' })).toBe('Save: {title} $&');
});

test('a title in the other direction is isolated', () => {
  expect(translate(table, {}, 'en')('save', { title: 'שלום!' })).toBe('Save: \u2068שלום!\u2069');
});

test("English that fills a gap has English plurals, and not the translation's", () => {
  expect(translate(table, {}, 'ru')('hops', { count: 21 })).toBe('21 hops');
});
