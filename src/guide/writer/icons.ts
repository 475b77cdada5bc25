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
const SAMPLE_PX = 32;

export interface Icons {
  logo?: string;
  small: string;
  large: string;
  maskable: string;
  apple: string;
}

/** What goes on an icon, as SVG in a square of 100 units, and the colour behind it. */
interface Emblem {
  shapes(widthPx: number): string;
  background: string;
}

const square = (inside: string): string =>
  `<svg xmlns="${SVG_NAMESPACE}" viewBox="0 0 100 100">${inside}</svg>`;

const calendar = ({ brand, onBrand }: Palette): Emblem => ({
  background: brand,
  shapes: () =>
    `<g fill="none" stroke="${onBrand}" stroke-width="7" stroke-linecap="round">` +
    '<rect x="13" y="19" width="74" height="68" rx="12"/>' +
    '<path d="M33 10v16M67 10v16M13 41h74M31 57h38M31 71h22"/></g>',
});

/** The logo's own, if it is a tile. Otherwise white, unless the logo is too pale for that. */
function backgroundFor(pixels: Uint8Array, { accent }: Palette): string {
  const opaque = Array.from({ length: SAMPLE_PX ** 2 }, (_, index) => {
    const [r = 0, g = 0, b = 0, alpha = 0] = pixels.subarray(index * 4, index * 4 + 4);
    return alpha > 250 ? colord({ r, g, b }) : undefined;
  });
  const at = (x: number, y: number): string | undefined => opaque[y * SAMPLE_PX + x]?.toHex();
  const [near, far] = [1, SAMPLE_PX - 2];
  // Well off the middle of each edge, so that a disc, which may be the whole logo, is no tile.
  const edges = [7, SAMPLE_PX - 8].flatMap((along) =>
    [near, far].flatMap((across) => [at(along, across), at(across, along)]),
  );
  if (edges[0] && edges.every((colour) => colour === edges[0])) return edges[0];
  const colours = opaque.filter((colour) => colour !== undefined);
  const pale = colours.filter((colour) => colour.brightness() > 0.8);
  return pale.length > colours.length * 0.75 ? accent : '#ffffff';
}

function imageOf(bytes: Uint8Array, type: string, fit = 'xMidYMid'): string {
  const url = `data:image/${type.replace('jpg', 'jpeg')};base64,${Buffer.from(bytes).toString('base64')}`;
  return `<image width="100" height="100" preserveAspectRatio="${fit}" href="${url}"/>`;
}

function emblemOf({ bytes, type, width, height }: Picture, palette: Palette): Emblem {
  const mode = width >= height ? 'width' : 'height';
  const drawn = (value: number, fit?: string): string =>
    type === 'svg'
      ? imageOf(render(bytes, { mode, value }).png, 'png', fit)
      : imageOf(bytes, type, fit);

  /** A picture that shrinks by more than half in one step gets jagged edges. */
  function shapes(widthPx: number): string {
    const value = Math.round(widthPx * 2);
    if (type === 'svg' || value > Math.min(2 * SIZE, Math.max(width, height))) return drawn(value);
    return imageOf(render(square(shapes(value)), { mode: 'width', value }).png, 'png');
  }

  const { pixels } = render(square(drawn(SIZE / 4, 'none')), { mode: 'width', value: SAMPLE_PX });
  if (pixels.every((value) => value === 0)) throw new Error('it is damaged or blank');
  return { shapes, background: backgroundFor(pixels, palette) };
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
        `<g transform="translate(${margin} ${margin}) scale(${share})">${shapes(size * share)}</g>`,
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
