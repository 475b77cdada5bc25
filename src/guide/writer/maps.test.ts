import { expect, test } from 'vitest';
import { folderOf } from '../../server/fixtures/test-site.ts';
import { Contents } from './contents.ts';
import { Folder } from './folder.ts';
import { readMaps } from './maps.ts';
import { render } from './renderer.ts';

const svg = (inside, size = 'viewBox="0 0 200 100"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${inside}</svg>`;

function read(files, config = {}, rooms = ['Hall B']) {
  const notes = [];
  const folder = new Folder(folderOf(files));
  const maps = readMaps(folder, config, rooms, new Contents(), (note) => notes.push(note));
  return { maps, notes };
}

test.each([
  ['a shape', '<rect data-room="hall b" x="40" y="60" width="20" height="30" fill="none"/>'],
  ['a path', '<path data-room="Hall B" d="m40 60h20v30h-20z"/>'],
  [
    'a moved group',
    '<g transform="translate(50 5)"><g data-room="Hall B" transform="scale(2)"><circle cy="35" r="4"/></g></g>',
  ],
  ['a turned shape', '<circle data-room="Hall B" cx="75" cy="-50" r="4" transform="rotate(90)"/>'],
  [
    'a reused shape',
    '<defs><circle id="a" r="3"/></defs><use data-room="Hall B" href="#a" x="50" y="75"/>',
  ],
  [
    'a label',
    '<text x="50" y="78.5" font-size="10" style="text-anchor:middle">HALL <tspan x="50">B</tspan></text>',
  ],
  [
    'a shape, and not its label',
    '<text>Hall B</text><circle data-room="Hall B" cx="50" cy="75" r="9"/>',
  ],
])('%s marks a room', (_, inside) => {
  const { maps, notes } = read({ 'maps/site.svg': svg(inside) });
  expect(maps[0].markers).toEqual([{ name: 'Hall B', x: 0.25, y: 0.75 }]);
  expect(notes).toEqual([]);
});

test('a view box may start anywhere, and have another shape than the picture', () => {
  const size = 'width="1in" height="1in" viewBox="-100 500 200 100"';
  const { maps } = read({
    'maps/a.svg': svg('<circle data-room="Bar" cx="-50" cy="600" r="5"/>', size),
  });
  expect(maps[0]).toMatchObject({ width: 96, height: 96, markers: [{ x: 0.25, y: 0.75 }] });
});

test('listed maps come first, with their own markers, and unmarked rooms are named', () => {
  const { png } = render(svg(''), { mode: 'original' });
  const files = {
    'maps/10-top.png': png,
    'maps/2-first_floor.png': png,
    'z.png': png,
    'maps/a.pdf': '',
  };
  const markers = [{ name: 'cafe', x: 0, y: 1 }];
  const { maps, notes } = read(files, { maps: [{ file: './z.png', markers }] }, ['Café', 'Attic']);
  expect(maps.map(({ id, title }) => `${id}: ${title}`)).toEqual([
    'z: Z',
    'first-floor: First floor',
    'top: Top',
  ]);
  expect(maps[0]).toMatchObject({ width: 200, height: 100, markers: [{ name: 'Café' }] });
  expect(notes).toEqual([expect.stringContaining('a.pdf is left out'), 'No map marks Attic.']);
});

test('an SVG is read in the encoding that it declares', () => {
  const xml = `<?xml version="1.0" encoding="windows-1251"?>${svg('<text y="50">\xc7\xe0\xeb</text>')}`;
  const { maps } = read({ 'maps/a.svg': Buffer.from(xml, 'latin1') }, {}, ['Зал']);
  expect(maps[0].markers).toMatchObject([{ name: 'Зал' }]);
});

test("Illustrator's entities are read", () => {
  const drawing =
    '<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]><svg xmlns="&ns;" viewBox="0,0,4,3"/>';
  expect(read({ 'maps/a.svg': drawing }).maps[0]).toMatchObject({ width: 4, height: 3 });
});

test.each([
  [{ 'maps/a.svg': svg('\n<g>') }, 'a.svg, line 2, is not valid SVG'],
  [{ 'maps/a.svg': '<svg viewBox="0 0 1 1"/>' }, 'a.svg must open with <svg xmlns='],
  [{ 'maps/a.svg': svg('', 'width="100%"') }, 'a.svg has no size'],
  [{ 'maps/a.png': 'words' }, 'a.png is damaged'],
  [{ 'maps/1-a.svg': svg(''), 'maps/2-A.svg': svg('') }, 'would both be at "a"'],
])('a map that would not show is refused: %#', (files, message) => {
  expect(() => read(files)).toThrow(message);
});
