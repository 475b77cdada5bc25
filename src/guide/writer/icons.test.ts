import { expect, test } from 'vitest';
import { folderOf } from '../../server/fixtures/test-site.ts';
import { Contents } from './contents.ts';
import { Folder } from './folder.ts';
import { addIcons } from './icons.ts';
import { render } from './renderer.ts';
import { themeOf } from './theme.ts';

const svg = (inside) => `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">${inside}</svg>`;
const disc = (fill, r = 4.5) => `<circle cx="4.5" cy="4.5" r="${r}" fill="${fill}"/>`;
const tile = svg(`<rect width="9" height="9" rx="2" fill="#00f"/>${disc('#f00', 2)}`);

/** The colours in the corner and the middle of the icon for iOS. */
function coloursOf(files, note = () => {}) {
  const contents = new Contents();
  const { apple } = addIcons(
    new Folder(folderOf(files)),
    {},
    themeOf('navy').light,
    contents,
    note,
  );
  const data = Buffer.from(contents.get(apple).source).toString('base64');
  const image = svg(`<image width="9" height="9" href="data:image/png;base64,${data}"/>`);
  const pixels = Buffer.from(render(image, { mode: 'original' }).pixels);
  return [0, 40].map((at) => pixels.toString('hex', at * 4, at * 4 + 3));
}

test.each([
  ['a dark logo goes on white', { 'logo.svg': svg(disc('#f00')) }, ['ffffff', 'ff0000']],
  ["a white one on the event's colour", { 'logo.svg': svg(disc('#fff')) }, ['000080', 'ffffff']],
  [
    'a tile on its own',
    { 'Logo.PNG': render(tile, { mode: 'width', value: 300 }).png },
    ['0000ff', 'ff0000'],
  ],
])('%s', (_, files, colours) => {
  expect(coloursOf(files)).toEqual(colours);
});

test('a logo that needs a font gives way to the plain icon, with a note', () => {
  const notes = [];
  const [corner] = coloursOf({ 'logo.svg': svg('<text>Fest</text>') }, (note) => notes.push(note));
  expect(corner).toBe('000080');
  expect(notes).toEqual([expect.stringContaining('Turn the text into outlines')]);
});

test('a logo that is cut short is refused', () => {
  const cut = render(tile, { mode: 'width', value: 64 }).png.slice(0, 60);
  expect(() => coloursOf({ 'logo.png': cut })).toThrow('logo.png: it is damaged or blank');
});
