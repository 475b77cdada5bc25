import { expect, test } from 'vitest';
import { event, ids, talk } from '../model/test-event.ts';
import { Finder } from './finder.ts';

const titled = (...titles) => titles.map((title) => talk(title, '4 10:00', '4 11:00'));
const find = (query, ...titles) => ids(new Finder(event(titled(...titles))).find(query).sessions);

test.each([
  ['CAFE', 'Café culture'],
  ['strasse', 'Die Straße'],
  ['straße', 'DIE STRASSE'],
  ['mueller', 'Müller'],
  ['soren', 'Søren'],
  ['lodz', 'Łódź'],
  ['yildirim istanbul', 'İstanbul, Yıldırım'],
  ['nguyen dang', 'Nguyễn Đặng'],
  ['οδοσ', 'Οδός'],
  ['احمد', 'أَحْمَـــد'],
  ['مرجان', 'الشعاب والمرجان'],
  ['2026', 'مؤتمر ٢٠٢٦'],
  ['שלום', 'שָׁלוֹם'],
  ['海洋', '深层海洋研究'],
  ['さんご', 'ｻﾝｺﾞの海'],
  ['바다', '깊은 바다의 소리'],
  ['obrien', 'O’Brien'],
  ['schutz', 'Datenschutzrecht'],
  ['c++', 'Modern C++'],
])('“%s” finds “%s”', (query, title) => {
  expect(find(query, title, 'Something c else')).toEqual([title]);
});

test('every word must match, whole words come first, and a short one must begin a word', () => {
  expect(find('sea', 'Seaweed', 'Research', 'The sea')).toEqual(['The sea', 'Seaweed']);
  expect(find('sea the', 'Seaweed', 'The sea')).toEqual(['The sea']);
  expect(find('(*', 'Seaweed')).toEqual([]);
});

test('titles and names answer at once, and abstracts as they are indexed', () => {
  const sessions = [
    ...titled('Mud', 'Kelp'),
    talk('Boats', '4 11:00', '4 12:00', { speakers: ['k'] }),
  ];
  const finder = new Finder(event(sessions, [], { speakers: [{ id: 'k', name: 'Ana Kelpie' }] }));
  const details = { sessions: { Mud: { text: '<p>Salt &amp; <strong>k</strong>elp</p>' } } };
  expect(ids(finder.find('kelp').sessions)).toEqual(['Kelp', 'Boats']);
  expect(ids(finder.find('kelp').speakers)).toEqual(['k']);

  finder.index(details, 2);
  expect(finder.hasIndexed(details)).toBe(false);
  expect(ids(finder.find('kelp').sessions)).toEqual(['Kelp', 'Boats', 'Mud']);
  finder.index(details, 2);
  expect(finder.hasIndexed(details)).toBe(true);
  expect([...finder.find('strong').sessions, ...finder.find('amp').sessions]).toEqual([]);
});

test('a typo is forgiven only where nothing matches', () => {
  const finder = new Finder(
    event(
      ['Security basics', 'Kelp', 'Help desk'].map((title) => talk(title, '4 10:00', '4 11:00')),
    ),
  );
  const found = (query) => ids(finder.find(query).sessions);
  for (const query of ['secruity', 'sekurity basics', 'secrui', 'sekuritty'])
    expect(found(query), query).toEqual(['Security basics']);
  expect([found('kelp'), found('zebra')]).toEqual([['Kelp'], []]);
});
