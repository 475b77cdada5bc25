import fc from 'fast-check';
import { expect, test } from 'vitest';
import { themeOf } from './theme.ts';

/** WCAG 2.2's own formula, as a check on the library's. */
function contrast(...colours) {
  const [a, b] = colours.map((hex) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const share = parseInt(hex.substr(1 + 2 * index, 2), 16) / 255;
      return sum + weight * (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4);
    }, 0.05),
  );
  return Math.max(a / b, b / a);
}

test('text can be read in any colour, on every surface, in light and in dark', () => {
  const colours = fc.nat(0xffffff).map((value) => `#${value.toString(16).padStart(6, '0')}`);
  const isReadable = (colour) => {
    const { light, dark } = themeOf(colour);
    expect(light.brand).toBe(colour);
    const pairs = [
      ...[light, dark].map(({ brand, onBrand }) => [brand, onBrand]),
      ...['#ffffff', '#eceef2'].map((surface) => [light.accent, surface]),
      ...['#0e1116', '#252b35'].map((surface) => [dark.accent, surface]),
    ];
    for (const pair of pairs) expect(contrast(...pair)).toBeGreaterThanOrEqual(4.5);
  };
  const examples = [['#000000'], ['#ffffff'], ['#777777'], ['#ffff00']];
  fc.assert(fc.property(colours, isReadable), { seed: 1, examples });
});

test('a colour that is readable already stays as it is', () => {
  expect(themeOf('navy', '#fc0')).toEqual({
    light: { brand: '#000080', onBrand: '#ffffff', accent: '#000080' },
    dark: { brand: '#ffcc00', onBrand: '#000000', accent: '#ffcc00' },
  });
});
