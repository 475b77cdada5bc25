/** V8 interns a property's name, and then compares it with others by reference alone. */
export const interned = (text: string): string => Object.keys({ [text]: true })[0] as string;

/** `n0`, `n1` and so on. */
export const named = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => interned(prefix + index));
