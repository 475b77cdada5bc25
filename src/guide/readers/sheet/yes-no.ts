export const isYes = (cell: string): boolean =>
  /^(?:y|yes|true|1|x|[✓✔✅☑]|ja|wahr|oui|vrai|s[iíì]|sim|kyllä|tak|[aá]no|da|igen|evet|ναι|да|так)\ufe0f?$/iu.test(
    cell,
  );
export const isNo = (cell: string): boolean =>
  /^(?:n|no|false|0|nein|falsch|non|faux|não|nee|nej|nei|ei|nie|ne|nem|nu|hayır|όχι|нет|ні)$/iu.test(
    cell,
  );
