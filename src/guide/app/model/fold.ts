/** Letters that Unicode does not take apart, and forms that people type for one another. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ŧ: 't',
  ı: 'i',
  ς: 'σ',
  ך: 'כ',
  ם: 'מ',
  ן: 'נ',
  ף: 'פ',
  ץ: 'צ',
  ٱ: 'ا',
  ة: 'ه',
  ى: 'ي',
  ی: 'ي',
  ک: 'ك',
};
const UNUSUAL = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

/**
 * Accents, Hebrew points and Arabic vowels. The marks of Indic scripts and Thai are letters in all
 * but name, so they stay.
 */
const MARKS = /[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0610-\u061a\u064b-\u065f\u0670]/g;
/** Apostrophes, Hebrew's own, Arabic's stretch, soft hyphens, joiners and marks of direction. */
const SILENT = /['’ʼ\u05f3\u05f4\u0640\u00ad\u200c-\u200f]/g;
/** What lies between words, unless it is one space already, which would be replaced for nothing. */
const GAPS =
  / [^\p{L}\p{N}\p{M}\p{So}+#]+|[^\p{L}\p{N}\p{M}\p{So}+# ][^\p{L}\p{N}\p{M}\p{So}+#]*/gu;
const KATAKANA_ABOVE_HIRAGANA = 0x60;

/** Words in one case with no accents, each after one space. "C++" and "C#" keep their signs. */
export function fold(text: string): string {
  return ` ${text}`
    .normalize('NFKD')
    .toLowerCase()
    .replace(MARKS, '')
    .replace(SILENT, '')
    .replace(UNUSUAL, (letter) => PLAIN[letter] ?? letter)
    .replace(/[ァ-ヶ]/g, (kana) =>
      String.fromCharCode(kana.charCodeAt(0) - KATAKANA_ABOVE_HIRAGANA),
    )
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(GAPS, ' ');
}

/** The words of sanitised HTML, in which `<` and `&` only ever begin markup. */
export function foldHtml(html: string): string {
  return fold(
    html.replace(/<\/?(?:a|b|i|em|strong|code)\b[^>]*>/g, '').replace(/<[^>]*>|&#?\w+;/g, ' '),
  );
}
