import { isUtf8 } from 'node:buffer';
import { quote, type Report } from './report.ts';
import { lineAt } from './text.ts';

const EXPORT = 'Export the programme as a spreadsheet, XML, JSON or iCalendar.';
const SIGNATURES: [string, string][] = [
  [
    '\xd0\xcf\x11\xe0',
    'this is an old Excel workbook (.xls), another Office file, or one with a password. Save it as .xlsx, with no password.',
  ],
  ['%PDF', `this is a PDF. ${EXPORT}`],
  ['{\\rtf', `this is a document in Rich Text Format. ${EXPORT}`],
  ['SQLite format', `this is an SQLite database. ${EXPORT}`],
  ['\x89PNG', `this is a PNG picture. ${EXPORT}`],
  ['\xff\xd8\xff', `this is a JPEG picture. ${EXPORT}`],
  ['BEGIN:VCARD', `this is a list of contacts (vCard). ${EXPORT}`],
  ['\x1f\x8b', 'this file is compressed. Unpack it with gunzip first.'],
];

/** The file's text, with every line ending as `\n`. */
export function decode(bytes: Uint8Array, report: Report): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = buffer.toString('latin1', 0, 400);
  for (const [signature, advice] of SIGNATURES) {
    if (head.startsWith(signature)) report.fail(null, advice);
  }
  const text = textOf(buffer, head, report)
    .replace(/^\ufeff+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
  if (text.includes('\0')) {
    report.fail(lineAt(text, text.indexOf('\0')), 'this is not text. Export the programme again.');
  }
  // MS-DOS programs end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

function textOf(buffer: Buffer, head: string, report: Report): string {
  const label = markedEncoding(head) ?? report.options.encoding;
  if (label) return decodeAs(label, buffer, report);
  const bytes = head.includes('BEGIN:VCALENDAR') ? rejoinCharacters(buffer) : buffer;
  if (isUtf8(bytes)) return bytes.toString();
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(head)?.[1];
  if (declared && !/^utf/i.test(declared)) return decodeAs(declared, buffer, report);

  const text = decodeAs('windows-1252', buffer, report);
  // Western words have an accent here and there; other alphabets come out as runs of them, and
  // Central European letters or UTF-8 as symbols inside a word.
  const odd = /\P{ASCII}{4}|\p{L}[³¹¾¥£\x81\x8d\x8f\x90\x9d]\p{L}|[ÂÃ][\xa1-\xbf]|â€/u.exec(text);
  const at = odd?.index ?? text.search(/[^\p{ASCII}]/u);
  const sample = quote(text.slice(Math.max(0, at - 12), at + 12));
  const advice = 'Give --encoding (such as windows-1250), or save the file as UTF-8.';
  if (odd) report.fail(lineAt(text, at), `the encoding of ${sample} is not clear. ${advice}`);
  report.note(lineAt(text, at), `Read as Windows-1252. Is ${sample} wrong? ${advice}`);
  return text;
}

function markedEncoding(head: string): string | undefined {
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe') || /^(?:[^\0]\0){3}/.test(head)) return 'utf-16le';
  if (head.startsWith('\xfe\xff') || /^(?:\0[^\0]){3}/.test(head)) return 'utf-16be';
  return undefined;
}

/** Some calendars fold a line in the middle of a character (RFC 5545, §3.1). */
const rejoinCharacters = (buffer: Buffer): Buffer =>
  Buffer.from(buffer.toString('latin1').replace(/(\r?\n[ \t])([\x80-\xbf]+)/g, '$2$1'), 'latin1');

function decodeAs(label: string, bytes: Buffer, report: Report): string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(label);
  } catch {
    report.refuseOption(`${quote(label)} is no known encoding. Try --encoding windows-1252.`);
  }
  // Streaming avoids a shortcut in some releases of Node that reads Windows-1252 as Latin-1.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  const lost = text.indexOf('\ufffd');
  if (lost >= 0) report.note(lineAt(text, lost), `Some characters are not valid ${label}.`);
  return text;
}
