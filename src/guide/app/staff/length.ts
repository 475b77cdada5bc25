import { MAX_BODY_BYTES } from '../../../core/limits/bulletin-size.ts';

const bytesOf = (value: unknown): number => new TextEncoder().encode(JSON.stringify(value)).length;

/**
 * How many more characters, like those of `text`, fit in a post whose `content` holds it. Below zero,
 * how many must go from its end.
 */
export function charactersLeft(text: string, content: unknown): number {
  const characters = [...text];
  const widthOf = (some: string): number => bytesOf(some) - 2;
  let spare = MAX_BODY_BYTES - bytesOf(content);
  if (spare >= 0) return Math.floor(spare / (text ? widthOf(text) / characters.length : 1));
  let over = 0;
  while (spare < 0 && over < characters.length) spare += widthOf(characters.at(-++over) ?? '');
  return -over;
}
