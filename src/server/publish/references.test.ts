import { expect, test } from 'vitest';
import { mapReferences, referencesIn } from './references.ts';

const found = (text, type = 'text/html') =>
  referencesIn(text, type, 'http://s/d/').map(({ role, href }) => `${role} ${href.slice(8)}`);

test.each([
  ['<A HREF=x?a=1&amp;b=2#top>', ['link /d/x?a=1&b=2']],
  [
    '<a rel="nofollow" href="x"><form action="y"><link rel=canonical href=z>',
    ['aside /d/x', 'aside /d/y', 'aside /d/z'],
  ],
  [
    '<script src=a></script><script defer src=b></script><script type=module src=c></script>',
    ['blocking /d/a', 'asset /d/b', 'asset /d/c'],
  ],
  [
    '<link rel=stylesheet href=a><link rel=stylesheet media=print href=b>',
    ['blocking /d/a', 'asset /d/b'],
  ],
  [
    '<img data-src=a srcset="b,1.png 1x,c 2x"><p style="background:url(e)">',
    ['asset /d/a', 'asset /d/b,1.png', 'asset /d/c', 'asset /d/e'],
  ],
  ['<base href="/b/"><iframe src=x></iframe>', ['frame /b/x']],
  ['<!-- <img src=a> --><a href="mailto:a@b"><a href="#top">', []],
  [
    '<script>x = `<a href="${y}">`; import("./c.js"); "\\/e\\/f.css"</script>',
    ['guess /d/c.js', 'guess /e/f.css'],
  ],
  [
    '<style>/* url(a) */ @import "b"; p { top: url( \'c\' ) }</style>',
    ['blocking /d/b', 'asset /d/c'],
  ],
])('%s', (text, expected) => expect(found(text)).toEqual(expected));

test('only what is named anew changes', () => {
  const page = `<p>old</p><img alt='old' src=old srcset="old 1x, kept 2x"><style>a{b:url(old)}</style>`;
  expect(mapReferences(page, 'text/html', (url) => (url === 'old' ? 'n?a&b' : undefined))).toBe(
    `<p>old</p><img alt='old' src="n?a&amp;b" srcset="n?a&amp;b 1x, kept 2x"><style>a{b:url("n?a&b")}</style>`,
  );
});
