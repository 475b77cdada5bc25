/** What `/hopcache/status/report.json` says. The server and the status page share these types. */

/** Shares are from 0 to 1, and null where nothing is known. */
export interface Counts {
  awake: number;
  /** To another phone or to a seed. */
  linked: number | null;
  essentials: number | null;
  newest: number | null;
  /** Of the bytes that did not come from a phone's own store. */
  fromPeers: number | null;
  /** In the last ten minutes. */
  failed: number;
}

export interface Summary extends Counts {
  /** Phones that have called others in vain, by the likely cause. */
  stuck: Record<'mobile-data' | 'no-address' | 'unreachable', number>;
  /** Of those, the ones that have a seed. */
  stuckWithSeed: number;
  failing: number;
  offline: number | null;
  withSeed: number | null;
  seeds: { links: number; missing: number; addresses: string[] }[];
  /** The newest first. A server that has no bulletins knows no text. */
  posts: { at: number; reach: number | null; text?: string }[];
}

export interface Verdict {
  /** Whether the crowd would survive an outage now. */
  level: 'yes' | 'partly' | 'no' | 'unknown';
  reasons: { text: string; cure?: string }[];
}

export interface SiteReport {
  key: string;
  /** Where visitors open it. */
  root: string | undefined;
  summary: Summary;
  verdict: Verdict;
  /** One a minute, the oldest first. */
  history: (Counts & { at: number })[];
}

export interface StaffRow {
  key: string;
  name: string;
  until: number;
  state: 'active' | 'expired' | 'revoked';
  code: string;
}

export interface Report {
  from: 'serve' | 'signal' | 'seed';
  at: number;
  /** More than one means that this is one instance's part of the crowd. */
  instances: number;
  sites: SiteReport[];
  /** Only where the signing key is. */
  staff?: StaffRow[];
}
