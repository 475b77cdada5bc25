/** What the setting `without` can switch off. */
export const RADIO_PARTS: readonly string[] = [];
