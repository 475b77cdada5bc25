/** A poster, a page and a seed must all cut a zone's name alike, or a long one would not match. */
export const MAX_ZONE_CHARS = 64;
