import { afterEach, expect, test, vi } from 'vitest';
import { MAX_BATCH, MAX_POSTS } from '../../../content/staff/board.ts';
import { markOf } from '../../../content/staff/bulletin.ts';
import { generateSigner } from '../../../content/keys.ts';
import { bulletinsOf, testBoard, testPhone, textsOn } from '../../../content/staff/test-staff.ts';
import { isFault } from '../../link/messages.ts';
import { BulletinExchange, TURN_MS } from './exchange.ts';

const organiser = await generateSigner();
const desk = await testPhone(organiser);
const [first, edit, lunch] = await Promise.all([
  desk.write('Hall B'),
  desk.write('Hall C', { revision: 1 }),
  desk.write('Lunch', { serial: 1 }),
]);
const soon = (check) => vi.waitFor(check, { interval: 5, timeout: 4000 });
afterEach(() => vi.useRealTimers());

function terminal(...posts) {
  const board = testBoard(organiser.publicKey);
  board.add(posts);
  const receipts = { isUnsent: vi.fn(() => false), heldElsewhere: vi.fn() };
  const exchange = new BulletinExchange(board, receipts);
  return { board, receipts, exchange, heard: [], closed: [] };
}

/** Returns `one`'s end. */
function link(one, other) {
  const end = (own, far, farEnd) => ({
    outbox: {
      send: ({ body }) =>
        queueMicrotask(() => {
          far.heard.push(body);
          far.exchange.receive(farEnd(), JSON.parse(JSON.stringify(body)));
        }),
    },
    close(reason) {
      own.closed.push(reason);
      own.exchange.down(this);
    },
  });
  const ends = [end(one, other, () => ends[1]), end(other, one, () => ends[0])];
  one.exchange.up(ends[0]);
  other.exchange.up(ends[1]);
  return ends[0];
}

const given = ({ heard }) => heard.flatMap(({ bulletins = [] }) => bulletins);

test('news goes round a ring, and its author hears that it has left', async () => {
  const ring = [terminal(), terminal(), terminal(), terminal()];
  ring.forEach((each, at) => link(each, ring[(at + 1) % 4]));
  ring[0].receipts.isUnsent.mockReturnValue(true);
  ring[0].board.add([first]);
  await soon(() => expect(ring.flatMap(({ board }) => textsOn(board))).toHaveLength(4));
  expect(ring[0].receipts.heldElsewhere).toHaveBeenCalledWith([markOf(first)]);
  expect(ring.flatMap(given).length).toBeLessThanOrEqual(5);
});

test('two sides of a partition trade only what the other lacks, and pass it on', async () => {
  const [left, right, behind] = [terminal(edit), terminal(first, lunch), terminal(first, lunch)];
  link(right, behind);
  link(left, right);
  for (const { board } of [left, right, behind]) {
    await soon(() => expect(textsOn(board)).toEqual(['Hall C', 'Lunch']));
  }
  expect([given(left), given(right)]).toEqual([bulletinsOf(lunch), bulletinsOf(edit)]);
  expect(behind.heard.map(({ kind }) => kind)).toEqual(['have', 'give']);
});

test('a latecomer with three neighbours gets one copy, in batches', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const posts = await Promise.all(
    Array.from({ length: MAX_BATCH + 1 }, (_, serial) => desk.write('x', { serial })),
  );
  const [late, ...crowd] = [terminal(), ...[1, 2, 3].map(() => terminal(...posts))];
  for (const each of crowd) link(late, each);
  while (late.board.standing.length < posts.length) await new Promise(setImmediate);
  await vi.advanceTimersByTimeAsync(2 * TURN_MS);
  expect(given(late)).toHaveLength(posts.length);
  expect(crowd.flatMap(given)).toEqual([]);
});

test('a neighbour that announces and stays silent loses its turn', async () => {
  const [late, silent] = [terminal(), terminal(lunch)];
  silent.exchange.receive = () => undefined;
  link(late, silent);
  link(late, terminal(first));
  await soon(() => expect(textsOn(late.board)).toEqual(['Hall B']));
});

test.each([
  [
    'bad-bulletin',
    { kind: 'give', bulletins: [{ ...first.signed, content: edit.signed.content }] },
  ],
  ['bad-segment', { kind: 'give', bulletins: Array(MAX_BATCH + 1).fill(first.signed) }],
  ['bad-segment', null],
])('%s closes the link as a fault, and nothing is passed on', async (reason, body) => {
  const [liar, honest, next] = [terminal(), terminal(), terminal()];
  link(honest, next);
  link(liar, honest).outbox.send({ body });
  await soon(() => expect(honest.closed).toEqual([reason]));
  expect([isFault(reason), honest.board.standing, next.heard]).toEqual([true, [], []]);
});

test('a neighbour that has not heard of a revocation, or is of a later release, is not at fault', async () => {
  const [aware, unaware] = [terminal(), terminal(first)];
  aware.board.hear({ revoked: [{ key: desk.key, number: 1 }] });
  link(unaware, aware).outbox.send({ body: { kind: 'something-new' } });
  await soon(() => expect(given(aware)).toHaveLength(1));
  unaware.board.add([await (await testPhone(organiser)).write('Encore')]);
  await soon(() => expect(textsOn(aware.board)).toEqual(['Encore']));
  expect(aware.closed).toEqual([]);
});

test('the whole board is given once a link, and a flood ends the link', async () => {
  const [holder, greedy] = [terminal(first), terminal(first)];
  const end = link(greedy, holder);
  for (let count = 0; count < 3 * MAX_POSTS; count++)
    end.outbox.send({ body: { kind: 'want', marks: [] } });
  await soon(() => expect(holder.closed).toEqual(['closed']));
  expect(given(greedy)).toHaveLength(1);
});
