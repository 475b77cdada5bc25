import type { Status } from '../../../api/types.ts';

export type Verdict =
  | 'no-https'
  | 'unavailable'
  | 'sharing-off'
  | 'linked'
  | 'checking'
  | 'mobile-data'
  | 'no-candidate'
  | 'unreachable'
  | 'local-network-denied'
  | 'no-signaling'
  | 'calling'
  | 'nobody-near';

/** What the browser says of its own network. */
export interface Device {
  /** Null while the browser is still looking for an address. */
  hasCandidate: boolean | null;
  isOnMobileData: boolean;
  localNetwork: PermissionState | null;
}

/** Names the first thing that stands between this browser and a link. */
export function diagnose(status: Status, device: Device): Verdict {
  const { hasCandidate } = device;
  const { unavailable, reach } = status;
  if (unavailable) return unavailable === 'insecure-context' ? 'no-https' : 'unavailable';
  if (!status.sharing) return 'sharing-off';
  if (status.neighbours.length > 0) return 'linked';
  // The browser then offers only its mobile address, which nobody on the Wi-Fi can reach.
  if (device.isOnMobileData) return 'mobile-data';
  if (hasCandidate === null) return 'checking';
  // With no address every call fails, and the Wi-Fi must not get the blame for that.
  if (!hasCandidate) return 'no-candidate';
  if (reach.seen > 0 && reach.unreachable > 0) return 'unreachable';
  if (!status.signaling)
    return device.localNetwork === 'denied' ? 'local-network-denied' : 'no-signaling';
  return reach.seen > 0 ? 'calling' : 'nobody-near';
}
