import fc from 'fast-check';
import { parseFragment } from 'parse5';
import { expect, test } from 'vitest';
import { markupOfAbstract } from './markup.ts';
import { sanitise } from './sanitise.ts';

const shown = (text) => sanitise(markupOfAbstract(text));
const bare = (text) => shown(text).replaceAll(' dir="auto"', '').replaceAll('\n', '');
const NEW_TAB = 'target="_blank" rel="noopener noreferrer"';

test.each([
  ['**Bold** and\nplain', '<p><strong>Bold</strong> and<br />plain</p>'],
  ['    An indented line', '<p>An indented line</p>'],
  ['<p>2 * 3 * 4</p>\n\n    <p>More<o:p></o:p></p>', '<p>2 * 3 * 4</p>    <p>More</p>'],
  ['Vec<T> and a < b & c', '<p>Vec&lt;T&gt; and a &lt; b &amp; c</p>'],
  ['The <script> element, explained', '<p>The &lt;script&gt; element, explained</p>'],
  ['Ask <ada@example.org>', '<p>Ask <a href="mailto:ada@example.org">ada@example.org</a></p>'],
  ['- [x] Laptop', '<ul><li>☑ Laptop</li></ul>'],
  ['[Site](www.example.org)', `<p><a href="https://www.example.org/" ${NEW_TAB}>Site</a></p>`],
  ['[Theirs](/talks/1) [](https://example.org)', '<p><span>Theirs</span> </p>'],
])('%j keeps its meaning', (text, html) => {
  expect(bare(text)).toBe(html);
});

test("a third party's picture becomes a link, and loads nothing", () => {
  const link = `<p><a href="https://example.org/a.png" ${NEW_TAB}>A robot</a></p>`;
  expect(bare('![A robot](https://example.org/a.png)')).toBe(link);
  expect(bare('<p><img src=//example.org/a.png alt="A robot"></p>')).toBe(link);
  const linked = bare('[![A robot](https://example.org/a.png)](https://example.org/)');
  expect(linked).toBe(`<p><a href="https://example.org/" ${NEW_TAB}>A robot</a></p>`);
  expect(bare('![<b>](gone.png)')).toBe('<p>&lt;b&gt;</p>');
});

test("headings start below the screen's own, and skip no level", () => {
  const levels = shown('#### a\n# b\n##### c\n### d\n#\n').match(/(?<=<h)\d/g);
  expect(levels).toEqual(['2', '2', '3', '3']);
});

test('each outermost block takes its direction from its own words', () => {
  expect(shown('שלום\n\n> - مرحبا').replaceAll('\n', '')).toBe(
    '<p dir="auto">שלום</p><blockquote dir="auto"><ul><li>مرحبا</li></ul></blockquote>',
  );
});

test('quotes nested deeper than the stack are shown as text', () => {
  expect(shown(`${'>'.repeat(19_000)} deep`)).toContain('deep');
});

test('no mixture of markup leaves anything that runs, loads, styles or has a name', () => {
  const pieces = [
    ...[
      '<script>f()</script>',
      '<style>p{}</style>',
      '<img src=x onerror=f()>',
      '<svg onload=f()>',
    ],
    ...[
      '<a href=" JaVa\tscript:f()">',
      '[a](javascript:f())',
      '<a href="data:text/html,a">',
      '</a>',
    ],
    ...['<p id=settings style="top:0" class=top>', '<form name=hopcache>', '<base href=//a.test>'],
    ...['<iframe src=//a.test></iframe>', '<math><mtext><table>', '<!--', '-->', '"', '<', '\n\n'],
    ...[
      '<xmp>',
      '<p><img/src=//a.test/a.png>',
      '</xmp>',
      '<noscript>',
      '</noscript>',
      '![<img src=x>](//a.test)',
      '`',
      'word',
    ],
  ];
  const descendants = (node) => (node.childNodes ?? []).flatMap((n) => [n, ...descendants(n)]);
  const isHarmless = (parts) => {
    for (const { nodeName, attrs = [] } of descendants(parseFragment(shown(parts.join(''))))) {
      expect(nodeName).toMatch(/^(#text|p|a|span|br|code|table)$/);
      for (const { name, value } of attrs) {
        expect(`${name}=${value}`).toMatch(/^(dir=auto|target=_blank|rel=no.*|href=https:.*)$/);
      }
    }
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...pieces)), isHarmless), {
    seed: 1,
    numRuns: 300,
  });
});
