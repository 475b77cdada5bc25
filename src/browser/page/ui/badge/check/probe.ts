import { gather } from '../../../../../peer/link/endpoint/gather.ts';

/** Whether the browser has an address of its own to offer right now. It asks no server. */
export async function findsCandidate(): Promise<boolean> {
  let peer: RTCPeerConnection | undefined;
  try {
    peer = new RTCPeerConnection({ iceServers: [] });
    peer.createDataChannel('');
    return (await gather(peer)).includes('a=candidate:');
  } catch {
    return false;
  } finally {
    peer?.close();
  }
}

/** Whether the default route is on mobile data. Only Chromium on Android can tell. */
export const isOnMobileData = (): boolean =>
  (navigator as { connection?: { type?: string } }).connection?.type === 'cellular';

/** The visitor's answer to Chromium's Local Network Access prompt; null where there is none. */
export async function localNetworkPermission(): Promise<PermissionState | null> {
  try {
    return (await navigator.permissions.query({ name: 'local-network' as PermissionName })).state;
  } catch {
    return null;
  }
}
