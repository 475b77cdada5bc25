import type { Status } from '../../../api/types.ts';

export type Verdict =
  | 'no-https'
  | 'unavailable'
  | 'sharing-off'
  | 'linked'
  | 'checking'
  | 'no-candidate'
  | 'unreachable'
  | 'no-signaling'
  | 'calling'
  | 'nobody-near';

/**
 * Names the first thing that stands between this browser and a link. `hasCandidate` is null while
 * the browser is still looking for an address.
 */
export function diagnose(status: Status, hasCandidate: boolean | null): Verdict {
  const { unavailable, reach } = status;
  if (unavailable) return unavailable === 'insecure-context' ? 'no-https' : 'unavailable';
  if (!status.sharing) return 'sharing-off';
  if (status.neighbours.length > 0) return 'linked';
  if (hasCandidate === null) return 'checking';
  // With no address every call fails, and the Wi-Fi must not get the blame for that.
  if (!hasCandidate) return 'no-candidate';
  if (reach.seen > 0 && reach.unreachable > 0) return 'unreachable';
  if (!status.signaling) return 'no-signaling';
  return reach.seen > 0 ? 'calling' : 'nobody-near';
}
