import { colord } from 'colord';
import { CONFIG, type Config } from './config.ts';
import type { Contents } from './contents.ts';
import { attempt, type Note } from './failure.ts';
import type { Folder } from './folder.ts';
import { readPicture, typeByName, type Picture } from './picture.ts';
import { render } from './renderer.ts';
import { SVG_NAMESPACE } from './svg.ts';
import type { Palette } from './theme.ts';

const TYPES = ['svg', 'png', 'jpg'];
const SIZE = 512;
/** A maskable icon may be cut to a circle of 80% of its width. This square fits in that. */
const SAFE_SHARE = 0.56;
const PLAIN_SHARE = 0.78;

export interface Icons {
  logo?: string;
  small: string;
  large: string;
  maskable: string;
  apple: string;
}

/** What goes on an icon, as SVG in a square of 100 units, and the colour behind it. */
interface Emblem {
  shapes: string;
  background: string;
}

const square = (inside: string): string =>
  `<svg xmlns="${SVG_NAMESPACE}" viewBox="0 0 100 100">${inside}</svg>`;

const calendar = ({ brand, onBrand }: Palette): Emblem => ({
  background: brand,
  shapes:
    `<g fill="none" stroke="${onBrand}" stroke-width="7" stroke-linecap="round">` +
    '<rect x="13" y="19" width="74" height="68" rx="12"/>' +
    '<path d="M33 10v16M67 10v16M13 41h74M31 57h38M31 71h22"/></g>',
});

/** The logo's own if it has one. Otherwise white, unless the logo is too pale to show on that. */
function backgroundFor(pixels: Uint8Array, width: number, { accent }: Palette): string {
  const opaque = Array.from({ length: pixels.length / 4 }, (_, index) => {
    const [r = 0, g = 0, b = 0, alpha = 0] = pixels.subarray(index * 4, index * 4 + 4);
    return alpha > 250 ? colord({ r, g, b }) : undefined;
  });
  const [corner] = opaque;
  if (corner && opaque[width - 1] && opaque.at(-1)) return corner.toHex();
  const colours = opaque.filter((colour) => colour !== undefined);
  const pale = colours.filter((colour) => colour.brightness() > 0.8);
  return pale.length > colours.length * 0.75 ? accent : '#ffffff';
}

function emblemOf({ bytes, type, width, height }: Picture, palette: Palette): Emblem {
  const mode = width >= height ? 'width' : 'height';
  const raster = type === 'svg' ? render(bytes, { mode, value: SIZE }).png : bytes;
  const base64 = Buffer.from(raster).toString('base64');
  const href = `href="data:image/${type === 'jpg' ? 'jpeg' : 'png'};base64,${base64}"`;
  const stretched = `<image width="100" height="100" preserveAspectRatio="none" ${href}/>`;
  const sampleWidth = 32;
  const { pixels } = render(square(stretched), { mode: 'width', value: sampleWidth });
  if (pixels.every((value) => value === 0)) throw new Error('it is damaged or blank');
  return {
    shapes: `<image width="100" height="100" ${href}/>`,
    background: backgroundFor(pixels, sampleWidth, palette),
  };
}

function readLogo(
  folder: Folder,
  config: Config,
  palette: Palette,
  note: Note,
): { path: string; bytes: Buffer; emblem?: Emblem } | undefined {
  const isLogo = (name: string): boolean =>
    /^logo\.\w+$/i.test(name) && TYPES.includes(typeByName(name));
  const path = config.logo ?? folder.list('.').findLast(isLogo);
  if (!path) return undefined;
  const picture = readPicture(folder, path, TYPES, config.logo && `${folder.nameOf(CONFIG)}: logo`);
  const name = folder.nameOf(path);
  if (picture.drawing?.elements.some((element) => element.name === 'text')) {
    note(`${name} holds text, so the app's icon is a calendar. Turn the text into outlines.`);
    return { path, bytes: picture.bytes };
  }
  const emblem = attempt(`Cannot make an icon of ${name}`, () => emblemOf(picture, palette));
  return { path, bytes: picture.bytes, emblem };
}

/** Adds the logo, and the PNG icons that home screens need. Gives their URLs. */
export function addIcons(
  folder: Folder | undefined,
  config: Config,
  palette: Palette,
  contents: Contents,
  note: Note,
): Icons {
  const logo = folder && readLogo(folder, config, palette, note);
  const { shapes, background } = logo?.emblem ?? calendar(palette);

  function icon(name: string, size: number, share: number, cornerRadius: number): string {
    const margin = 50 * (1 - share);
    const svg = square(
      `<rect width="100" height="100" rx="${cornerRadius}" fill="${background}"/>` +
        `<g transform="translate(${margin} ${margin}) scale(${share})">${shapes}</g>`,
    );
    return contents.addHashed('icons', name, render(svg, { mode: 'width', value: size }).png).url;
  }

  return {
    logo: logo && contents.addHashed('icons', logo.path, logo.bytes).url,
    small: icon('192.png', 192, PLAIN_SHARE, 22),
    large: icon('512.png', SIZE, PLAIN_SHARE, 22),
    maskable: icon('maskable.png', SIZE, SAFE_SHARE, 0),
    // iOS rounds the corners itself, and paints what is transparent black.
    apple: icon('apple.png', 180, PLAIN_SHARE, 0),
  };
}
