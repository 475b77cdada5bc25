import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import sanitizeHtml, { type Attributes, type Tag } from 'sanitize-html';
import type { SafeHtml } from '../schedule.ts';
import { escapeMarkup } from './escape.ts';

const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];
/** `dir="auto"` skips children that have a `dir`, so nothing inside these gets its own. */
const CONTAINERS = ['ul', 'ol', 'dl', 'blockquote', 'table'];
const BLOCKS = ['p', 'div', 'pre', 'figure', 'details', ...HEADINGS, ...CONTAINERS];
const PARTS = 'li dt dd caption thead tbody tfoot tr th td figcaption summary hr br img'.split(' ');
const INLINE = 'a b strong i em u s del ins mark small sub sup code kbd q cite span'.split(' ');

/** Turns a relative address in a page into one that works in the guide, if there is one. */
export type Resolve = (address: string, use: 'link' | 'image') => string | undefined;

/** The address in full, if it is one that is safe to open from a link. */
export function externalUrl(address: string): string | undefined {
  const whole = address.trim().replace(/^(\/\/|(?=www\.))/i, 'https://');
  if (!URL.canParse(whole)) return undefined;
  const { protocol, href } = new URL(whole);
  return /^(https?|mailto|tel|geo):$/.test(protocol) ? href : undefined;
}

const isRelative = (address: string): boolean => address.trim() !== '' && !URL.canParse(address);

function link(href: string | undefined): Tag {
  if (href === undefined) return { tagName: 'span', attribs: {} };
  // The app's tab holds the phone's links to its neighbours, so nothing may replace it.
  const leaves = !/^(#|mailto:|tel:|geo:)/.test(href);
  const attribs: Attributes = leaves ? { target: '_blank', rel: 'noopener noreferrer' } : {};
  return { tagName: 'a', attribs: { href, ...attribs } };
}

/**
 * Leaves only the guide's own pictures. A third party's would not show offline, and would tell its
 * host who is reading, so it becomes a link.
 */
function settlePictures(markup: string, resolve: Resolve): string {
  let isInLink = false;
  return markup.replace(/<a\s|<\/a>|<img\s(?:"[^"]*"|'[^']*'|[^"'<>])*>/gi, (tag) => {
    if (!/^<img/i.test(tag)) {
      isInLink = !tag.startsWith('</');
      return tag;
    }
    const attributes = (parseFragment(tag).childNodes[0] as Tree.Element | undefined)?.attrs ?? [];
    const [src = '', alt = ''] = ['src', 'alt'].map(
      (wanted) => attributes.find(({ name }) => name === wanted)?.value,
    );
    const remote = externalUrl(src);
    const own = !remote && isRelative(src) && resolve(src, 'image');
    if (own) return `<img src="${escapeMarkup(own)}" alt="${escapeMarkup(alt)}">`;
    const words = escapeMarkup(alt.trim() || (remote ?? ''));
    return remote && !isInLink ? `<a href="${escapeMarkup(remote)}">${words}</a>` : words;
  });
}

/** Gives each heading a level from 2 down with none skipped, since the screen has the `h1`. */
function headingLevels(): (tagName: string) => string {
  const above: string[] = [];
  return (tagName) => {
    while ((above.at(-1) ?? '') >= tagName) above.pop();
    return `h${Math.min(6, above.push(tagName) + 1)}`;
  };
}

/** Keeps text and its structure, and nothing that runs, loads, styles or has an id. */
export function sanitise(markup: string, resolve: Resolve = () => undefined): SafeHtml {
  const levelOf = headingLevels();
  const pictures = new Set<string | undefined>();
  const settled = settlePictures(markup, (address, use) => {
    const url = resolve(address, use);
    pictures.add(url);
    return url;
  });
  let containers = 0;
  const count = (tagName: string, change: number): void => {
    if (CONTAINERS.includes(tagName)) containers += change;
  };

  function transform(tagName: string, attributes: Attributes): Tag {
    if (tagName === 'img') {
      // However a tag was spelled, only an address that `resolve` gave may load.
      const { src = '', alt = '' } = attributes;
      if (pictures.has(src)) return { tagName, attribs: { src, alt, loading: 'lazy' } };
      return { tagName: 'br', attribs: {} };
    }
    if (tagName === 'a') {
      const { href = '' } = attributes;
      return link(externalUrl(href) ?? (isRelative(href) ? resolve(href, 'link') : undefined));
    }
    if (!BLOCKS.includes(tagName)) return { tagName, attribs: attributes };
    const isOutermost = containers === (CONTAINERS.includes(tagName) ? 1 : 0);
    const { start = '' } = attributes;
    return {
      tagName: HEADINGS.includes(tagName) ? levelOf(tagName) : tagName,
      attribs: { ...(isOutermost && { dir: 'auto' }), ...(start && { start }) },
    };
  }

  return sanitizeHtml(settled, {
    allowedTags: [...BLOCKS, ...PARTS, ...INLINE],
    allowedAttributes: {
      ...Object.fromEntries(BLOCKS.map((name) => [name, ['dir']])),
      a: ['href', 'target', 'rel'],
      img: ['src', 'alt', 'loading'],
      ol: ['dir', 'start'],
      td: ['colspan', 'rowspan', 'align'],
      th: ['colspan', 'rowspan', 'align', 'scope'],
    },
    allowedSchemes: ['http', 'https', 'mailto', 'tel', 'geo'],
    nonTextTags: ['script', 'style', 'textarea', 'option', 'xmp', 'title', 'iframe', 'template'],
    onOpenTag: (tagName) => count(tagName, 1),
    onCloseTag: (tagName) => count(tagName, -1),
    transformTags: { '*': transform },
    // A link or heading with no words means nothing to a screen reader.
    exclusiveFilter: ({ tag, text, mediaChildren }) =>
      ['a', ...HEADINGS].includes(tag) && text.trim() === '' && mediaChildren.length === 0,
  }).trim();
}
