/** IEEE 802.11b with the long preamble, in milliseconds. */
export const SLOT_MS = 0.02;
export const SIFS_MS = 0.01;
export const DIFS_MS = SIFS_MS + 2 * SLOT_MS;
const PREAMBLE_MS = 0.192;

/** A signal that began less than this long ago has not been noticed yet. */
export const FLIGHT_MS = 0.002;

/** With four addresses and the checksum, as ns-2 counts a header. */
export const MAC_BYTES = 34;
export const RTS_BYTES = 20;
/** Of a CTS, and of an acknowledgement. */
export const ANSWER_BYTES = 14;

export const airMs = (bytes: number, megabits: number): number =>
  PREAMBLE_MS + (8 * bytes) / (1000 * megabits);

/** After a signal that it could not read, a node leaves room for that signal's acknowledgement. */
export const EIFS_MS = SIFS_MS + DIFS_MS + airMs(ANSWER_BYTES, 1);
