import { parseFragment } from 'parse5';

const BREAK = /<\/?(?:br|p|div|li|ul|ol)(?: [^<>]{0,500})?\/?>/gi;
/** Only in pairs, so that "vector<int>" and "The <a> element" stay as typed. */
const PAIR =
  /<(a|b|i|u|s|em|strong|span|font|small|big|sub|sup|code|mark|h[1-6])(?: [^<>]{0,500})?>([^]{0,2000}?)<\/\1>/gi;
const MAX_NESTING = 5;

function character(entity: string): string {
  const [text] = parseFragment(entity).childNodes;
  return text && 'value' in text && !text.value.endsWith(';') ? text.value : entity;
}

/** A cell with its HTML, entities and Markdown's links and emphasis turned into text. */
export function plainText(cell: string): string {
  if (!/[<&*[]/.test(cell)) return cell;
  let text = cell.replace(BREAK, '\n').replace(/<img [^<>]{0,2000}>/gi, '');
  for (let depth = 0; depth < MAX_NESTING && text.includes('</'); depth++)
    text = text.replace(PAIR, '$2');
  return text
    .replace(/!?\[([^[\]]{0,500})\]\([^()\s]{0,500}[./#][^()\s]{0,500}\)/g, '$1')
    .replace(/(?<![\w*])(\*{1,3})(?=[^\s*])([^*\n]{0,500}[^\s*])\1(?![\w*])/g, '$2')
    .replace(/&#?\w{2,32};/g, character)
    .replace(/\n\s*\n/g, '\n')
    .trimStart();
}
