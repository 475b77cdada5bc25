import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { markOf } from '../../../content/staff/bulletin.ts';
import { utf8 } from '../../../content/bytes.ts';
import { generateSigner } from '../../../content/keys.ts';
import { testBoard, testPhone } from '../../../content/staff/test-staff.ts';
import { Courier, WAIT_MS } from './http-sync.ts';

const organiser = await generateSigner();
const post = await (await testPhone(organiser)).write('Hall B');

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  let seed = 7;
  vi.spyOn(Math, 'random').mockImplementation(
    () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647,
  );
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** An origin that is 50 ms away. */
function originOf(answer) {
  const methods = [];
  async function open(_path, { method = 'GET' }) {
    methods.push(method);
    await new Promise((resolve) => setTimeout(resolve, 50));
    const [status, text] = answer(method);
    return { response: { status }, chunks: [utf8(text)] };
  }
  return { methods, open };
}

function phone(origin, more = {}) {
  const board = testBoard(organiser.publicKey);
  board.add([post]);
  const yes = () => true;
  const usual = { hasUplink: yes, hasNeighbours: yes, carries: yes, isUnsent: () => false };
  return new Courier(board, origin, { ...usual, heldElsewhere: () => undefined, ...more });
}

test('when the gateway returns to 1,000 phones that have a bulletin, few of them post it', async () => {
  const gateway = testBoard(organiser.publicKey);
  const origin = originOf((method) => {
    if (method === 'POST') gateway.add([post]);
    return [200, JSON.stringify({ format: 1, marks: gateway.standing.map(markOf) })];
  });
  const crowd = Array.from({ length: 1000 }, () => phone(origin));
  gateway.listen(() => crowd.forEach((each) => each.hint(gateway.digest)));
  gateway.review();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(gateway.standing).toEqual([post]);
  expect(origin.methods.length).toBeLessThan(10);
});

test.each([
  [404, 'Not found'],
  [200, '<!doctype html>'],
])(
  'a static host that answers %i is asked once in ten minutes, and sent nothing',
  async (...answer) => {
    const origin = originOf(() => answer);
    const heldElsewhere = vi.fn();
    const courier = phone(origin, { isUnsent: () => true, heldElsewhere });
    for (let minute = 0; minute < 9; minute++) {
      courier.prompt();
      await vi.advanceTimersByTimeAsync(60_000);
    }
    expect(origin.methods).toEqual(['GET']);
    expect(heldElsewhere).not.toHaveBeenCalled();
  },
);

test('a busy gateway is tried again, and is not sent what the phone does not carry', async () => {
  const origin = originOf(() => (origin.methods.length === 1 ? [503, ''] : [200, '{"format":1}']));
  phone(origin, { carries: () => false }).hint('another');
  await vi.advanceTimersByTimeAsync(WAIT_MS.absent);
  expect(origin.methods).toEqual(['GET', 'GET']);
});
