/** Bytes of a document; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/**
 * The one span that a Range header asks for (RFC 9110, §14). Undefined means the whole document,
 * which is a valid answer to several spans or to a malformed header.
 */
export function spanOf(range: string | null, size: number): Span | 'unsatisfiable' | undefined {
  const [, from = '', to = ''] = /^bytes=(\d*)-(\d*)$/i.exec(range?.trim() ?? '') ?? [];
  if (from === '') {
    if (to === '' || size === 0) return undefined;
    return Number(to) === 0
      ? 'unsatisfiable'
      : { start: Math.max(0, size - Number(to)), end: size };
  }
  const start = Number(from);
  const end = to === '' ? Infinity : Number(to) + 1;
  if (Number(to || Infinity) < start) return undefined;
  return start < size ? { start, end: Math.min(end, size) } : 'unsatisfiable';
}
