/** Host candidates take milliseconds. A STUN server that is out of reach would take 40 s. */
const GRACE_MS = 1000;
const LONGEST_MS = 5000;

/** Makes the local description, and gives it with the candidates that came in good time. */
export async function gather(peer: RTCPeerConnection): Promise<string> {
  const gathered = new Promise((resolve) => {
    setTimeout(resolve, LONGEST_MS);
    peer.addEventListener('icecandidate', ({ candidate }) =>
      setTimeout(resolve, candidate ? GRACE_MS : 0),
    );
  });
  // Closing a connection leaves its pending operations unsettled, so only `gathered` is sure to end.
  await Promise.race([gathered, peer.setLocalDescription().then(() => gathered)]);
  return peer.signalingState === 'closed' ? '' : (peer.localDescription?.sdp ?? '');
}
