/** V8 interns a property's name, and then compares it with others by reference alone. */
export const interned = (text: string): string => Object.keys({ [text]: true })[0] as string;
