import { gather } from '../../../../../peer/pairing/gather.ts';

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
