import { expect, test } from 'vitest';
import type { Status } from '../../../api/types.ts';
import { diagnose } from './diagnose.ts';

const reach = (seen: number, unreachable: number) => ({ seen, unreachable, hasCandidate: null });
const alone = {
  unavailable: null,
  sharing: true,
  signaling: true,
  neighbours: [],
  reach: reach(0, 0),
};

const onWifi = { hasCandidate: true, isOnMobileData: false, localNetwork: null };
const verdictOf = (changes, device) =>
  diagnose({ ...alone, ...changes } as unknown as Status, { ...onWifi, ...device });

test.each([
  ['a browser with no WebRTC', { unavailable: 'no-webrtc' }, null, 'unavailable'],
  ['a paired phone with no signalling', { signaling: false, neighbours: ['b'] }, null, 'linked'],
  ['a phone still looking for its address', { signaling: false }, null, 'checking'],
  ['failed calls from a phone with no address', { reach: reach(3, 2) }, false, 'no-candidate'],
  [
    'failed calls, then no signalling',
    { reach: reach(3, 2), signaling: false },
    true,
    'unreachable',
  ],
  ['failed calls to people who have left', { reach: reach(0, 2) }, true, 'nobody-near'],
  ['a first call under way', { reach: reach(1, 0) }, true, 'calling'],
])('%s', (_, changes, hasCandidate, verdict) => {
  expect(verdictOf(changes, { hasCandidate })).toBe(verdict);
});

test.each([
  ['failed calls on mobile data', { reach: reach(3, 2) }, { isOnMobileData: true }, 'mobile-data'],
  ['a link on mobile data', { neighbours: ['b'] }, { isOnMobileData: true }, 'linked'],
  ['a refused prompt', { signaling: false }, { localNetwork: 'denied' }, 'local-network-denied'],
  ['a refusal that a public server does not mind', {}, { localNetwork: 'denied' }, 'nobody-near'],
  [
    'a prompt that may never show',
    { signaling: false },
    { localNetwork: 'prompt' },
    'no-signaling',
  ],
])('%s', (_, changes, device, verdict) => {
  expect(verdictOf(changes, device)).toBe(verdict);
});
