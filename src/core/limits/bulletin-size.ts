/** Of a bulletin's content, as JSON. */
export const MAX_BODY_BYTES = 2000;
