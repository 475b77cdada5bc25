import { Marked } from 'marked';
import { html } from 'parse5';
import type { Prose } from '../schedule.ts';
import { escapeMarkup } from './escape.ts';

/** Markdown's emphasis takes quadratic time at worst. No real abstract is this long. */
const MAX_ABSTRACT_LENGTH = 20_000;

const ELEMENTS = new Set<string>([
  ...Object.values(html.TAG_NAMES),
  ...'abbr audio bdi bdo canvas cite del dfn ins kbd mark picture q samp time video'.split(' '),
]);
/** Left open, one of these would swallow all the text after it. */
const SWALLOWING = /^(script|style|textarea|title|option|xmp|iframe|noscript|template|svg|math)$/;
const OPENS_AS_HTML = /^\s*<(p|div|ul|ol|h[1-6]|table|html|body|!doctype)[\s>]/i;

const checkbox = ({ checked }: { checked: boolean }): string => (checked ? '☑ ' : '☐ ');
const forPages = new Marked({ renderer: { checkbox } });
/** An abstract is as often plain text, where a line break is meant and an indent is not code. */
const forAbstracts = new Marked({
  breaks: true,
  renderer: { checkbox },
  tokenizer: { code: () => undefined },
});

/** Keeps what only looks like a tag, as in `Vec<T>` or "the <script> element", as text. */
function escapeFalseTags(markup: string): string {
  const closed = new Set(markup.toLowerCase().match(/(?<=<\/)[a-z]+/g));
  return markup.replace(/<(\/?)([a-z][^\s/<>]*)/gi, (tag, slash: string, spelled: string) => {
    const name = spelled.toLowerCase();
    // Word and Outlook write tags such as <o:p>.
    const isElement = ELEMENTS.has(name) || /^\w+:\w+$/.test(name);
    const isTag = isElement && (closed.has(name) || !SWALLOWING.test(name));
    return isTag ? tag : `&lt;${slash}${spelled}`;
  });
}

const plainMarkup = (text: string): string =>
  `<p>${escapeMarkup(text).replaceAll('\n', '<br>')}</p>`;

function parse(parser: Marked, text: string): string {
  try {
    return escapeFalseTags(parser.parse(text, { async: false }));
  } catch (error) {
    // Quotes or lists nested deeper than the stack.
    if (error instanceof RangeError) return plainMarkup(text);
    throw error;
  }
}

/** HTML that is not yet safe. */
export const markupOfPage = (markdown: string): string => parse(forPages, markdown);

/** HTML that is not yet safe. */
export function markupOfAbstract(text: Prose): string {
  const isHtml = OPENS_AS_HTML.test(text) && text.trimEnd().endsWith('>');
  if (isHtml) return escapeFalseTags(text);
  return text.length > MAX_ABSTRACT_LENGTH ? plainMarkup(text) : parse(forAbstracts, text);
}
