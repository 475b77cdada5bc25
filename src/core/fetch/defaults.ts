/** The mesh's head start, and the silence after which the origin counts as down. */
export const FETCH_DEFAULTS = { originDelayMs: 150, originTimeoutMs: 4000 } as const;

/** What a visitor's connection may spend in a day on fetches for others. */
export const RELAY_BYTES_A_DAY = 50_000_000;
