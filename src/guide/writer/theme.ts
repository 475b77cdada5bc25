import { colord, extend, type Colord } from 'colord';
import a11y from 'colord/plugins/a11y';
import names from 'colord/plugins/names';

extend([a11y, names]);

const DEFAULT_COLOUR = '#0a6c74';
/** Of the app's surfaces, those on which coloured text is hardest to read. */
const SURFACE = { light: '#eceef2', dark: '#252b35' };
/** WCAG 2.2, 1.4.3 and 1.4.11. */
const CONTRAST = { text: 4.5, shape: 3 };

export interface Palette {
  brand: string;
  onBrand: string;
  /** For text on the page's background. */
  accent: string;
}

export interface Theme {
  light: Palette;
  dark: Palette;
}

export const isColour = (text: string): boolean =>
  colord(text).isValid() && colord(text).alpha() === 1;

/** The nearest lightness, in the same hue, at which a colour stands out from a surface. */
function standingOut(colour: Colord, surface: string, contrast: number): Colord {
  const step = colord(surface).isDark() ? 0.01 : -0.01;
  for (let shift = 0; ; shift += step) {
    const shade = colord(colour.lighten(shift).toHex());
    if (shade.contrast(surface) >= contrast) return shade;
  }
}

function paletteOf(brand: Colord, surface: string): Palette {
  return {
    brand: brand.toHex(),
    // Where white is too faint, black has at least 21 / 4.5.
    onBrand: brand.contrast('#ffffff') >= CONTRAST.text ? '#ffffff' : '#000000',
    accent: standingOut(brand, surface, CONTRAST.text).toHex(),
  };
}

export function themeOf(colour = DEFAULT_COLOUR, darkColour?: string): Theme {
  const light = colord(colord(colour).toHex());
  const dark = darkColour
    ? colord(colord(darkColour).toHex())
    : standingOut(light, SURFACE.dark, CONTRAST.shape);
  return { light: paletteOf(light, SURFACE.light), dark: paletteOf(dark, SURFACE.dark) };
}

export function themeCss({ light, dark }: Theme): string {
  const rule = ({ brand, onBrand, accent }: Palette): string =>
    `:root { --brand: ${brand}; --on-brand: ${onBrand}; --accent: ${accent}; }`;
  return `${rule(light)}\n@media (prefers-color-scheme: dark) {\n  ${rule(dark)}\n}\n`;
}
