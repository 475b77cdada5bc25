const ROW_OR_CELL = /<table:(table-row|(?:covered-)?table-cell)\b[^>]*>/g;
/** A run of empty rows or cells only fills the sheet out to its edge. */
const LONGEST_RUN = 64;

export interface PlainOds {
  xml: string;
  /** How many cells it has, once repeats are written out. */
  cells: number;
  /** By position. */
  hiddenSheets: number[];
}

/**
 * An OpenDocument sheet's `content.xml`, fit for hucre. That skips rows which are grouped or are
 * repeated on each printed page, and writes out the million empty rows that carry a style.
 */
export function plainOds(source: string): PlainOds {
  let [cells, rows] = [0, 1];
  const xml = source
    .replace(/<\/?table:table-(?:header-rows|row-group|rows)\b[^>]*>/g, '')
    .replace(/(<text:s [^>]*text:c=")\d+/g, '$11')
    .replace(ROW_OR_CELL, (tag, kind) => {
      const isRow = kind === 'table-row';
      const asked = Number(/-repeated=["']([^"']*)/.exec(tag)?.[1] ?? 1) || 1;
      const isEmpty = tag.endsWith('/>') && !tag.includes('value');
      const times = isEmpty && !isRow ? Math.min(asked, LONGEST_RUN) : asked;
      if (isRow) rows = times;
      else cells += isEmpty ? times : times * rows;
      return tag
        .replace(/ table:style-name="[^"]*"/, '')
        .replace(/(-repeated=["'])[^"']*/, (_, start: string) => start + times);
    });
  const hiddenStyles = source
    .split('<style:style ')
    .filter((style) => /^[^>]*>\s*<style:table-properties[^>]*table:display="false"/.test(style))
    .map((style) => /style:name="([^"]*)"/.exec(style)?.[1]);
  const hiddenSheets = [...source.matchAll(/<table:table [^>]*>/g)].flatMap(([tag], index) =>
    hiddenStyles.includes(/table:style-name="([^"]+)"/.exec(tag)?.[1] ?? '') ? index : [],
  );
  return { xml, cells, hiddenSheets };
}
