import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { markOf } from '../../../content/staff/bulletin.ts';
import { utf8 } from '../../../content/bytes.ts';
import { generateSigner } from '../../../content/keys.ts';
import { testBoard, testPhone } from '../../../content/staff/test-staff.ts';
import { BulletinHttpSync, WAIT_MS } from './http-sync.ts';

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
  return new BulletinHttpSync(board, origin, { ...usual, heldElsewhere: () => undefined, ...more });
}

test('when the server returns to 1,000 phones that have a bulletin, few of them post it', async () => {
  const server = testBoard(organiser.publicKey);
  const origin = originOf((method) => {
    if (method === 'POST') server.add([post]);
    return [200, JSON.stringify({ format: 1, marks: server.standing.map(markOf) })];
  });
  const crowd = Array.from({ length: 1000 }, () => phone(origin));
  server.listen(() => crowd.forEach((each) => each.hint(server.digest)));
  server.review();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(server.standing).toEqual([post]);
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
    const httpSync = phone(origin, { isUnsent: () => true, heldElsewhere });
    for (let minute = 0; minute < 9; minute++) {
      httpSync.prompt();
      await vi.advanceTimersByTimeAsync(60_000);
    }
    expect(origin.methods).toEqual(['GET']);
    expect(heldElsewhere).not.toHaveBeenCalled();
  },
);

test('a busy server is tried again, and is not sent what the phone does not carry', async () => {
  const origin = originOf(() => (origin.methods.length === 1 ? [503, ''] : [200, '{"format":1}']));
  phone(origin, { carries: () => false }).hint('another');
  await vi.advanceTimersByTimeAsync(WAIT_MS.absent);
  expect(origin.methods).toEqual(['GET', 'GET']);
});
