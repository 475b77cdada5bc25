import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CODE_LIFE_MS, writeCode } from '../../../../peer/pairing/code.ts';
import { PairingError } from '../../../../peer/pairing/errors.ts';
import type { Hopcache } from '../../api/types.ts';
import { Flow } from './flow.ts';

const codeOf = (id: string) =>
  writeCode({
    kind: 'invite',
    site: 1,
    dialect: 1,
    serial: 1,
    id,
    endpoint: {
      ufrag: 'four',
      password: 'p'.repeat(22),
      fingerprint: new Uint8Array(32),
      addresses: [{ host: '10.0.0.1', port: 9 }],
    },
  });

function setUp() {
  const status = { id: 'this-phone', neighbours: [] as string[] };
  const hopcache = Object.assign(new EventTarget(), {
    status: async () => status,
    invite: vi.fn(async () => codeOf(status.id)),
    join: async () => codeOf(status.id),
    accept: vi.fn(),
  });
  const track = { stop: vi.fn() };
  let allow = () => {};
  const prompt = () =>
    new Promise<MediaStream>((resolve) => {
      allow = () => resolve({ getTracks: () => [track] } as unknown as MediaStream);
    });
  const flow = new Flow(hopcache as unknown as Hopcache, prompt, () => {});
  const settle = () => vi.advanceTimersByTimeAsync(0);
  return {
    flow,
    hopcache,
    track,
    allowCamera: () => (allow(), settle()),
    change: (changes: Partial<typeof status>) => {
      Object.assign(status, changes);
      hopcache.dispatchEvent(new Event('change'));
      return settle();
    },
  };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a camera that is allowed after the dialog has closed is turned off again', async () => {
  const { flow, hopcache, track, allowCamera } = setUp();
  void flow.begin('inviter');
  flow.close();
  await allowCamera();
  expect(track.stop).toHaveBeenCalled();
  expect(hopcache.invite).not.toHaveBeenCalled();
});

test('a visitor who ignores the camera’s prompt can go on without it', async () => {
  const { flow } = setUp();
  void flow.begin('inviter');
  await flow.proceed();
  expect(flow).toMatchObject({ step: 'show-invite', camera: 'skipped' });
});

test('a code leaves the screen when its connection has expired', async () => {
  const { flow, track, allowCamera } = setUp();
  void flow.begin('inviter');
  await allowCamera();
  await vi.advanceTimersByTimeAsync(CODE_LIFE_MS);
  expect(flow).toMatchObject({ step: 'failed', code: '' });
  expect(track.stop).toHaveBeenCalled();
});

test('a code leaves the screen when another tab takes over', async () => {
  const { flow, allowCamera, change } = setUp();
  void flow.begin('inviter');
  await allowCamera();
  await change({ id: 'another-tab' });
  expect(flow).toMatchObject({ step: 'failed', code: '' });
});

test('a link to someone else is not taken for the pairing', async () => {
  const { flow, allowCamera, change } = setUp();
  void flow.begin('joiner');
  await allowCamera();
  await flow.take(codeOf('the-inviter'));
  await change({ neighbours: ['a-stranger'] });
  expect(flow.step).toBe('show-reply');
  await change({ neighbours: ['a-stranger', 'the-inviter'] });
  expect(flow.step).toBe('linked');
});

test('neighbours are told that they need not pair', async () => {
  const { flow, allowCamera, change } = setUp();
  await change({ neighbours: ['the-inviter'] });
  void flow.begin('joiner');
  await allowCamera();
  await flow.take(codeOf('the-inviter'));
  expect(flow.step).toBe('linked-already');
});

test('after a link that failed, one step gives a new invite', async () => {
  const { flow, hopcache, allowCamera } = setUp();
  hopcache.accept.mockRejectedValue(new PairingError('unreachable'));
  void flow.begin('inviter');
  await allowCamera();
  flow.turnTo('scan-reply');
  await flow.take('a reply');
  expect(flow.problem).toContain('could not reach each other');
  void flow.begin();
  await allowCamera();
  expect(flow.step).toBe('show-invite');
  expect(hopcache.invite).toHaveBeenCalledTimes(2);
});
