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
  expect(diagnose({ ...alone, ...changes } as unknown as Status, hasCandidate)).toBe(verdict);
});
