import { expect, test } from 'vitest';
import { PAGE_SCRIPT, placePageScript } from './page-script.ts';

function served(source: Buffer, isIndex = false) {
  const { offset = 0, bytes = Buffer.alloc(0) } = placePageScript(source, isIndex) ?? {};
  return Buffer.concat([source.subarray(0, offset), bytes, source.subarray(offset)]);
}

const CSP = `<meta http-equiv="Content-Security-Policy" content="script-src 'self'">`;
const IMPORT_MAP = '<script type="importmap">{}</script>';

/** In each page, `|` marks where the script belongs. */
test.each([
  ['a tidy page', '<!doctype html>\n<html lang="en">\n<head>|\n<title>A</title></head><body>'],
  ['capitals and loose markup', "<HTML><HEAD profile='a>b'>|<TITLE>A</TITLE><P>b<P>c&nbsp"],
  ['no head', '<!doctype html><html lang="en">|<body><header>A</header>'],
  ['only a doctype', '<!DOCTYPE html>|\r\n<p>A'],
  ['only a title', '|<title>A</title>'],
  ['only a charset', '|<meta charset="utf-8"><h1>A</h1>'],
  ['a head in a comment', '<!-- <head> --><!doctype html><head>|</head>'],
  ['a head in a script', '<!doctype html>|<script>"<head>"</script>'],
  ['an XML declaration', '<?xml version="1.0"?>\n<!DOCTYPE html>\n<html><head>|</head></html>'],
  ['a long licence first', `<!--${'é'.repeat(5000)}--><html><head>|</head>`],
  ['a frameset', '<html>|<frameset><frame src="a.html"></frameset></html>'],
  ['a security policy', `<head>|${CSP}</head>`],
  ['a base on another host', '<head>|<base href="https://cdn.example/"></head>'],
  ['an import map', `<head><base href="/app/">${IMPORT_MAP}|<script type="module"></script>`],
  ['a charset near the 1024-byte limit', `<head><!--${'x'.repeat(970)}--><meta charset=koi8-r>|`],
  ['a mention of the script', '<head>|</head><code>/hopcache/page.js</code>'],
])('the script is all that changes in a page with %s', (_name, page) => {
  const source = Buffer.from(page.replace('|', ''));
  expect(String(served(source))).toBe(page.replace('|', PAGE_SCRIPT));
});

const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE with a mark', (text) => utf16(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16LE with none', utf16],
  ['UTF-16BE with none', (text) => utf16(text).swap16()],
  ['windows-1252', (text) => Buffer.from(text, 'latin1')],
  // The second byte of this character, 表, is ASCII's backslash.
  ['Shift_JIS', (text) => Buffer.from(text.replaceAll('é', '\x95\x5c'), 'latin1')],
])('a page in %s stays in it', (_name, encode) => {
  for (const page of ['\r\n<!-- é😀 --><html><head>|<title>é</title>', '|<title>é</title>']) {
    expect(served(encode(page.replace('|', '')))).toEqual(encode(page.replace('|', PAGE_SCRIPT)));
  }
});

test('a script that must follow a base on another host still comes from the site', () => {
  const page = `<head><base href="//cdn.example/">${IMPORT_MAP}`;
  expect(String(served(Buffer.from(page)))).toBe(
    `${page}<script type="module">import(location.origin+"/hopcache/page.js")</script>`,
  );
});

test('a page that loads the script already is left alone', () => {
  const page = `<head></head>${'<p>a'.repeat(2000)}<script src="../hopcache/page.js?v=2"></script>`;
  expect(placePageScript(Buffer.from(page), true)).toBeUndefined();
});

test('a fragment is left alone, unless it is an index', () => {
  const fragment = Buffer.from('<li><svg><title>Icon</title></svg>');
  expect(placePageScript(fragment, false)).toBeUndefined();
  expect(String(served(fragment, true))).toBe(PAGE_SCRIPT + fragment);
  expect(String(served(Buffer.alloc(0), true))).toBe(PAGE_SCRIPT);
});
