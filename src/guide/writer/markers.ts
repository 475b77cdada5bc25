import type { Marker } from '../venue.ts';
import { escapeMarkup } from './escape.ts';
import { boundsOf } from './renderer.ts';
import { numbersIn, SVG_NAMESPACE, type Drawing, type SvgElement } from './svg.ts';

const GEOMETRY = /^(x|y|x1|y1|x2|y2|cx|cy|r|rx|ry|width|height|d|points|transform|viewBox)$/;
const DEFAULT_FONT_SIZE = 16;
/** Of an average letter, in ems. Only a label's middle is needed, so no font is. */
const LETTER = { width: 0.55, height: 0.7 };

/** Names match whatever their case, accents and spaces. */
export const looseName = (name: string): string =>
  name
    .normalize('NFKD')
    .replace(/[\p{M}\s]/gu, '')
    .toLowerCase();

const textOf = (node: SvgElement | string): string =>
  typeof node === 'string' ? node : node.name === 'title' ? '' : node.children.map(textOf).join('');

function inherited(element: SvgElement | undefined, property: string): string | undefined {
  if (!element) return undefined;
  const styled = new RegExp(`${property}\\s*:([^;]+)`).exec(element.attributes.style ?? '')?.[1];
  return styled?.trim() ?? element.attributes[property] ?? inherited(element.parent, property);
}

function tag(name: string, attributes: Record<string, string | number>, inside = ''): string {
  const kept = Object.entries(attributes).filter(([key]) => GEOMETRY.test(key));
  const spelled = kept.map(([key, value]) => ` ${key}="${escapeMarkup(String(value))}"`);
  return `<${name}${spelled.join('')}>${inside}</${name}>`;
}

function boxOfLabel(text: SvgElement): string {
  const span = text.children.find((child) => typeof child !== 'string' && child.name === 'tspan');
  const line = typeof span === 'object' ? span : text;
  const [x = 0, y = 0] = ['x', 'y'].map(
    (axis) => numbersIn(line.attributes[axis] ?? text.attributes[axis])[0],
  );
  const [size = DEFAULT_FONT_SIZE] = numbersIn(inherited(line, 'font-size'));
  const width = Math.max(1, textOf(line).trim().normalize().length) * size * LETTER.width;
  const height = size * LETTER.height;
  // A style sheet may set the anchor. The point itself is then the one place sure to be on the label.
  const anchor = inherited(line, 'text-anchor') ?? (inherited(line, 'class') ? 'middle' : 'start');
  const left = x - (anchor === 'middle' ? width / 2 : anchor === 'end' ? width : 0);
  const box = tag('rect', { x: left, y: y - height, width, height });
  return tag('g', { transform: text.attributes.transform ?? '' }, box);
}

/** An element's shapes, with no style, so that one that is hidden or has no fill counts too. */
function outline(element: SvgElement | string, drawing: Drawing, isUsed = false): string {
  if (typeof element === 'string' || element.name === '') return '';
  const { name, attributes, children } = element;
  if (name === 'text') return boxOfLabel(element);
  if (name === 'image') return tag('rect', attributes);
  if (name !== 'use') {
    return tag(name, attributes, children.map((each) => outline(each, drawing, isUsed)).join(''));
  }
  const { x = 0, y = 0, width, height, transform = '' } = attributes;
  if (width && height) return tag('rect', attributes);
  const id = (attributes.href ?? attributes['xlink:href'])?.slice(1);
  const used = isUsed ? undefined : drawing.elements.find((each) => each.attributes.id === id);
  const shapes =
    used && outline({ ...used, name: used.name.replace('symbol', 'g') }, drawing, true);
  return tag('g', { transform: `${transform} translate(${x} ${y})` }, shapes);
}

function middleOf(element: SvgElement, drawing: Drawing): Omit<Marker, 'name'> | undefined {
  const { root, width, height } = drawing;
  let shapes = outline(element, drawing);
  for (let above = element.parent; above?.parent; above = above.parent) {
    shapes = tag(above.name || 'g', above.attributes, shapes);
  }
  const [left = 0, top = 0, boxWidth = width, boxHeight = height] = numbersIn(
    root.attributes.viewBox,
  );
  const size = `width="${boxWidth}" height="${boxHeight}"`;
  const box = boundsOf(`<svg xmlns="${SVG_NAMESPACE}" ${size}>${shapes}</svg>`);
  if (!box) return undefined;
  // The view box is centred in the picture, and as large as fits.
  const scale = Math.min(width / boxWidth, height / boxHeight);
  const x = 0.5 + ((box.x + box.width / 2 - left - boxWidth / 2) * scale) / width;
  const y = 0.5 + ((box.y + box.height / 2 - top - boxHeight / 2) * scale) / height;
  const isInside = [x, y].every((share) => share >= 0 && share <= 1);
  return isInside ? { x: Number(x.toFixed(4)), y: Number(y.toFixed(4)) } : undefined;
}

/** Each element with `data-room`, then each label that is the name of a room with no such mark. */
export function markersIn(
  drawing: Drawing,
  rooms: ReadonlyMap<string, string>,
  onLost: (name: string) => void,
): Marker[] {
  const markers: Marker[] = [];
  for (const element of drawing.elements) {
    const name = element.attributes['data-room']?.trim();
    const middle = name && middleOf(element, drawing);
    if (middle) markers.push({ name, ...middle });
    else if (name) onLost(name);
  }
  const marked = new Set(markers.map(({ name }) => looseName(name)));
  for (const label of drawing.elements.filter(({ name }) => name === 'text')) {
    const key = looseName(textOf(label));
    const name = marked.has(key) ? undefined : rooms.get(key);
    const middle = name && middleOf(label, drawing);
    if (!middle) continue;
    markers.push({ name, ...middle });
    marked.add(key);
  }
  return markers;
}
