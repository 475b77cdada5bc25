import { SaxesParser } from 'saxes';
import { GuideError } from './failure.ts';

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
/** CSS Values 4, §6.2. */
const PIXELS: Record<string, number> = {
  '': 1,
  px: 1,
  pt: 96 / 72,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
};
/** Far more than any drawing has, and few enough to walk by recursion. */
const MAX_DEPTH = 200;

export interface SvgElement {
  name: string;
  attributes: Record<string, string>;
  children: (SvgElement | string)[];
  parent?: SvgElement;
}

export interface Drawing {
  root: SvgElement;
  /** In document order. */
  elements: SvgElement[];
  width: number;
  height: number;
}

export const numbersIn = (text = ''): number[] =>
  (text.match(/[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/gi) ?? []).map(Number);

function pixelsOf(length = ''): number {
  const [, amount, unit = ''] = /^\s*([\d.e+]+)([a-z]*)\s*$/.exec(length) ?? [];
  return Number(amount) * (PIXELS[unit] ?? NaN);
}

function sizeOf({ attributes }: SvgElement): { width: number; height: number } {
  const [width, height] = [pixelsOf(attributes.width), pixelsOf(attributes.height)];
  const [, , boxWidth = NaN, boxHeight = NaN] = numbersIn(attributes.viewBox);
  return width > 0 && height > 0 ? { width, height } : { width: boxWidth, height: boxHeight };
}

function elementsOf(text: string, name: string): SvgElement[] {
  const elements: SvgElement[] = [];
  const open: SvgElement[] = [];
  const parser = new SaxesParser({ xmlns: true });
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, '');
    throw new GuideError(`${name}, line ${parser.line}, is not valid SVG: ${cause}`);
  });
  // Illustrator names its namespaces and styles by entities. Those that nest stay undefined.
  parser.on('doctype', (doctype) => {
    for (const [, entity = '', value = ''] of doctype.matchAll(/ENTITY\s+(\w+)\s+"([^"&]*)"/g)) {
      if (value.length <= 500) parser.ENTITIES[entity] = value;
    }
  });
  parser.on('opentag', (tag) => {
    const pairs = Object.values(tag.attributes).map((each) => [each.name, each.value] as const);
    const parent = open.at(-1);
    const local = tag.uri === SVG_NAMESPACE ? tag.local : '';
    const element = { name: local, attributes: Object.fromEntries(pairs), children: [], parent };
    parent?.children.push(element);
    elements.push(element);
    if (open.push(element) > MAX_DEPTH) parser.fail('its elements are nested too deeply.');
  });
  parser.on('text', (words) => open.at(-1)?.children.push(words));
  parser.on('closetag', () => open.pop());
  parser.write(text).close();
  return elements;
}

/** Refuses what a browser would show as a broken picture. */
export function parseSvg(text: string, name: string): Drawing {
  const elements = elementsOf(text, name);
  const [root] = elements;
  if (root?.name !== 'svg') {
    throw new GuideError(`${name} must open with <svg xmlns="${SVG_NAMESPACE}">.`);
  }
  const { width, height } = sizeOf(root);
  if (width > 0 && height > 0) return { root, elements, width, height };
  throw new GuideError(`${name} has no size. Give its <svg> a viewBox, or a width and a height.`);
}
