/** Reads HTTP's header fields strictly, where Node and `http-cache-semantics` are lenient. */

/** By lower-case name: each line of a field. */
export type Fields = Record<string, string[]>;

/** RFC 9110, §7.6.1, and RFC 9111, §3.1. */
const HOP_BY_HOP =
  /^(connection|keep-alive|proxy-(connection|auth.*)|te|transfer-encoding|upgrade)$/;

export const valueOf = (fields: Fields, name: string): string | undefined =>
  fields[name]?.join(', ');

/** The members of a list field, in lower case. */
export const tokensOf = (fields: Fields, name: string): string[] =>
  valueOf(fields, name)
    ?.toLowerCase()
    .match(/[^\s,]+/g) ?? [];

export function without(fields: Fields, isDropped: (name: string) => boolean): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !isDropped(name)));
}

/** A message's fields, less those that are for one connection only. */
export function endToEnd({ headersDistinct }: { headersDistinct: Partial<Fields> }): Fields {
  const fields = headersDistinct as Fields;
  const named = tokensOf(fields, 'connection');
  return without(fields, (name) => HOP_BY_HOP.test(name) || named.includes(name));
}

const DIRECTIVE = /([^\s,="]+)(?:=(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

/** Of a directive that is given twice, the first counts (RFC 9111, §4.2.1). */
export function directivesOf(text = ''): Map<string, string> {
  const all = [...text.matchAll(DIRECTIVE)].map(
    ([, name = '', quoted, plain]) => [name.toLowerCase(), quoted ?? plain ?? ''] as const,
  );
  return new Map(all.reverse());
}

/** RFC 9111, §1.2.2. */
export const secondsOf = (text: string | undefined): number | undefined =>
  text !== undefined && /^\d+$/.test(text) ? Math.min(Number(text), 2 ** 31) : undefined;

const MEMBER = String.raw`[a-z*][a-z\d_.*-]*(=(-?\d+|"[^"]*"|\?[01]|[a-zA-Z*][\w:/.*-]*))?(;[^,]*)?`;
const DICTIONARY = new RegExp(`^${MEMBER}(\\s*,\\s*${MEMBER})*$`);

/** RFC 9213: the field meant for a cache like this one, unless it is not well formed. */
export function targetedDirectives(fields: Fields): Map<string, string> | undefined {
  const text = valueOf(fields, 'cdn-cache-control') ?? '';
  const isSound = DICTIONARY.test(text) && !/(age|revalidate|error)=\D/.test(text);
  return isSound ? directivesOf(text.replace(/;[^,]*/g, '')) : undefined;
}

const TIME = String.raw`\d\d:\d\d:\d\d`;
const IMF_DATE = new RegExp(String.raw`^[a-z]{3}, \d\d [a-z]{3} \d{4} ${TIME} GMT$`, 'i');
const RFC_850_DATE = new RegExp(
  String.raw`^[a-z]{6,9}, (\d\d)-([a-z]{3})-(\d\d) (${TIME}) GMT$`,
  'i',
);
const ASCTIME_DATE = new RegExp(String.raw`^[a-z]{3} [a-z]{3} [ \d]\d ${TIME} \d{4}$`, 'i');

/** RFC 9110, §5.6.7. Milliseconds since 1970, or NaN. */
export function dateOf(text = ''): number {
  if (IMF_DATE.test(text)) return Date.parse(text);
  if (ASCTIME_DATE.test(text)) return Date.parse(`${text} GMT`);
  const [, day, month, year, time] = RFC_850_DATE.exec(text) ?? [];
  if (!year) return NaN;
  const latest = new Date().getUTCFullYear() + 50;
  return Date.parse(`${day} ${month} ${latest - ((latest - Number(year)) % 100)} ${time} GMT`);
}
