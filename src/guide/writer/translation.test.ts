import { expect, test } from 'vitest';
import { strings } from '../strings.ts';
import { checkTranslation, translationTemplate } from './translation.ts';

const plural = Object.keys(strings)
  .find((key) => key.endsWith('.other'))
  .replace('.other', '');
const filled = Object.keys(strings).find((key) => /\{(?!count)/.test(strings[key]));

function check(given, language = 'en') {
  const notes = [];
  return { kept: checkTranslation(given, language, 'guide.json', (n) => notes.push(n)), notes };
}

test.each(['en', 'ar', 'ja', 'pl'])('the template for %s passes its own check', (language) => {
  const template = JSON.parse(translationTemplate(language));
  expect(check(template.strings, template.language).notes).toEqual([]);
});

test("a template has its language's plural forms", () => {
  const formsOf = (language) =>
    Object.keys(JSON.parse(translationTemplate(language)).strings)
      .filter((key) => key.startsWith(`${plural}.`))
      .map((key) => key.slice(plural.length + 1));
  expect(formsOf('pl')).toEqual(['one', 'few', 'many', 'other']);
  expect(formsOf('ja')).toEqual(['other']);
});

test('only what differs is kept, and what is unknown or missing is named', () => {
  const given = {
    'nav.now': 'Jetzt',
    'nav.map': strings['nav.map'],
    'nav.back': '',
    'nav.nw': 'a',
  };
  expect(check(given, 'de')).toEqual({
    kept: { 'nav.now': 'Jetzt' },
    notes: [
      expect.stringContaining('guide.json: strings.nav.nw is not known'),
      expect.stringContaining('--print-strings de'),
    ],
  });
});

test('a placeholder may be left out, with a note, but not invented', () => {
  expect(check({ [`${plural}.few`]: 'A few' }).kept).toEqual({ [`${plural}.few`]: 'A few' });
  expect(check({ [filled]: 'Nothing' }).notes).toEqual([expect.stringContaining('leaves out {')]);
  expect(() => check({ [`${plural}.other`]: '{Anzahl}' })).toThrow(/has \{Anzahl\}.*\{count\}/);
});
