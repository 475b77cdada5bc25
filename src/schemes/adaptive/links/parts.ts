/** What the setting `without` can switch off. */
export const LINK_PARTS: readonly string[] = [];
