/** What the latest tries to find and link to others have shown, for the connection check. */
export interface Reach {
  /** Other terminals heard of, through signalling or the mesh. */
  seen: number;
  /** Calls in a row that were answered, and yet made no link. */
  unreachable: number;
  /** Whether the browser found an address of its own to offer; null until it has tried. */
  hasCandidate: boolean | null;
}
