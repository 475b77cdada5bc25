import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../random.ts';
import { DEGREE, HEADROOM, linksFor } from './limits.ts';
import { Membership } from './membership.ts';
import { readMessage, readSignal } from './messages.ts';

/** Terminal m, with the test playing everyone else. */
function terminal() {
  const membership = new Membership({ ...DEGREE, id: 'm', random: seededRandom(1) });
  let now = 0;
  const tell = (input) => membership.handle(now, input);
  const hear = (from, message) => tell({ type: 'message', from, message });
  const signal = (from, fields) => tell({ type: 'signal', from, signal: { call: 1, ...fields } });
  const ring = (from, want = 'neighbour') => signal(from, { step: 'ring', want });
  return {
    ...{ membership, tell, hear, signal, ring },
    meet: (ids) => tell({ type: 'peers', ids: [...ids], crowd: ids.length + 1 }),
    link(ids, want = 'neighbour') {
      for (const id of ids) {
        ring(id, want);
        tell({ type: 'up', id });
        if (want !== 'spare') hear(id, { kind: 'ask', isUrgent: want === 'urgent' });
      }
    },
    wait(ms) {
      const [until, effects] = [now + ms, []];
      while (membership.wakeAt <= until) {
        now = membership.wakeAt;
        effects.push(...tell({ type: 'wake' }));
      }
      now = until;
      return effects;
    },
  };
}

const idsOf = (type, effects) => effects.filter((e) => e.type === type).map(({ id }) => id);
const sent = (kind, effects) => effects.filter(({ message }) => message?.kind === kind);
const BUSY = [{ type: 'signal', signal: { step: 'busy' } }];

test('the links wanted grow with the logarithm of the crowd, up to a bound', () => {
  expect([1, 2, 4, 12, 100, 1000, 1e9].map(linksFor)).toEqual([0, 1, 3, 5, 8, 11, 12]);
});

test('a terminal calls the first three it is offered, and the next when one fails or is slow', () => {
  const m = terminal();
  expect(idsOf('connect', m.meet('abcdefg'))).toEqual([...'abc']);
  expect(idsOf('connect', m.tell({ type: 'gone', id: 'a' }))).toEqual(['d']);
  expect(idsOf('connect', m.wait(3000))).toEqual([...'efg']);
});

test('a failed call is tried again only after a wait', () => {
  const m = terminal();
  m.meet('a');
  m.tell({ type: 'closed', id: 'a', isFault: false });
  expect(m.meet('a')).toEqual([]);
  m.wait(1000);
  expect(idsOf('connect', m.meet('a'))).toEqual(['a']);
});

test("when two call each other at once, the lower id's call stands", () => {
  const m = terminal();
  m.meet('az');
  expect(m.ring('z')).toEqual([]);
  expect(m.ring('a')).toMatchObject([{ type: 'close' }, { type: 'connect', isCaller: false }]);
});

test('a full terminal takes only one in need, and then asks its oldest neighbour to let go', () => {
  const m = terminal();
  m.link('abcdefgh');
  expect(m.ring('x')).toMatchObject(BUSY);
  m.ring('y', 'urgent');
  m.tell({ type: 'up', id: 'y' });
  const effects = m.hear('y', { kind: 'ask', isUrgent: true });
  expect(idsOf('promote', effects)).toEqual(['y']);
  expect(sent('release', effects)).toMatchObject([{ to: 'a' }]);
});

test('a terminal lets go only of a neighbour that it can do without', () => {
  const m = terminal();
  m.link('abcd');
  expect(idsOf('close', m.hear('a', { kind: 'release' }))).toEqual(['a']);
  expect(idsOf('close', m.hear('b', { kind: 'release' }))).toEqual([]);
});

test('adoption finds room even among links that are all in need', () => {
  const m = terminal();
  m.link('abcdefghijklnopq', 'urgent');
  expect(m.ring('x', 'urgent')).toMatchObject(BUSY);
  expect(idsOf('close', m.tell({ type: 'adopt', id: 'x', isBridge: true }))).toEqual(['a']);
  expect(idsOf('promote', m.tell({ type: 'up', id: 'x' }))).toEqual(['x']);
});

test('spares are asked in as soon as a neighbour is in doubt, and more if they are silent', () => {
  const m = terminal();
  m.link('abc');
  m.link('wxyz', 'spare');
  const effects = m.tell({ type: 'doubt', id: 'a', isDoubted: true });
  expect(idsOf('close', effects)).toEqual([]);
  const asked = [sent('ask', effects), sent('ask', m.wait(300))];
  expect(asked.map(({ length }) => length)).toEqual([2, 2]);
  expect(new Set(asked.flat().map(({ to }) => to))).toEqual(new Set('wxyz'));
});

test('a server that has just come back, and counts few, costs a terminal no spares', () => {
  const m = terminal();
  m.tell({ type: 'peers', ids: [], crowd: 1000 });
  m.link('abc');
  m.link('stuvwxyz', 'spare');
  m.tell({ type: 'server-lost' });
  m.wait(200_000);
  expect(sent('release', m.meet(''))).toEqual([]);
  m.wait(7_200_000);
  expect(sent('release', m.meet(''))).toHaveLength(1);
});

test('only calls that were answered count as unreachable, until a link comes up', () => {
  const m = terminal();
  const [a, b] = m.meet('abc').flatMap(({ signal }) => signal?.call ?? []);
  m.tell({ type: 'closed', id: 'c', isFault: false });
  m.signal('b', { step: 'busy', call: b });
  m.signal('a', { step: 'describe', call: a, data: 'answer' });
  m.tell({ type: 'closed', id: 'a', isFault: false });
  expect(m.membership).toMatchObject({ seen: 3, unreachable: 1 });
  m.link('d');
  expect(m.membership).toMatchObject({ seen: 4, unreachable: 0 });
});

const relay = (path, route, signal = { step: 'ring', call: 2, want: 'spare' }) => ({
  ...{ kind: 'relay', path: [...path], route: [...route], signal },
});

test('a signal follows its route, and the answer goes back the way it came', () => {
  const m = terminal();
  m.link('ab');
  expect(m.hear('a', relay('xa', 'by'))).toEqual([
    { type: 'send', to: 'b', message: relay('xam', 'y') },
  ]);
  expect(idsOf('connect', m.hear('a', relay('xya', '')))).toEqual(['x']);
  expect(m.tell({ type: 'described', id: 'x', data: 'answer' })).toMatchObject([
    { to: 'a', message: { path: ['m'], route: ['y', 'x'], signal: { data: 'answer' } } },
  ]);
});

test.each([
  ['a loop', relay('a', 'bab')],
  ['a false last sender', relay('x', 'b')],
  ['no source', relay('', '')],
  ['too long a way', relay('uvwa', 'bxy')],
  ['a next step that is no link', relay('a', 'x')],
  ['a find that nobody asked for', { kind: 'found', want: 'urgent', path: [...'xa'], route: [] }],
])('a message with %s is dropped', (_name, message) => {
  const m = terminal();
  m.link('ab');
  expect(m.hear('a', message)).toEqual([]);
});

test("a ring through the mesh in a neighbour's name does not end that link", () => {
  const m = terminal();
  m.link('ab');
  m.wait(10_000);
  expect(m.hear('a', relay('ba', ''))).toMatchObject([{ message: { signal: { step: 'busy' } } }]);
});

test('one link gets only so much passed on, and the others are not the worse for it', () => {
  const m = terminal();
  m.link('abc');
  const long = { step: 'describe', call: 1, data: 'x'.repeat(8000) };
  const flood = () => Array.from({ length: 999 }, () => m.hear('a', relay('a', 'b', long))).flat();
  expect(flood()).toHaveLength(33);
  expect(m.hear('c', relay('c', 'b', long))).toHaveLength(1);
  m.wait(3000);
  expect(flood()).toHaveLength(10);
});

test('rings that are given up at once open only so many connections', () => {
  const m = terminal();
  const effects = Array.from({ length: 99 }, (_, at) => [
    ...m.ring(`x${at}`),
    ...m.signal(`x${at}`, { step: 'busy' }),
  ]);
  expect(idsOf('connect', effects.flat())).toHaveLength(32);
});

test('what is not in the protocol is told from what a later release might add', () => {
  const bad = [null, 7, {}, { kind: 'ask' }, relay('a', 'b'.repeat(7))];
  expect(bad.map(readMessage)).toEqual(bad.map(() => 'malformed'));
  expect(readMessage({ kind: 'shuffle' })).toBe('unknown');
  expect(['{', '{"step":"ring"}'].map(readSignal)).toEqual([undefined, undefined]);
});

test('whatever comes, links stay bounded, effects name open links, and messages are valid', () => {
  const [id, is, flag] = [
    fc.constantFrom(...'abcdefghijklmnopqrstuvwxyz'),
    fc.constant,
    fc.boolean(),
  ];
  const ids = fc.array(id, { maxLength: 4 });
  const want = fc.constantFrom('spare', 'neighbour', 'urgent', 'urgent');
  const step = fc.constantFrom('ring', 'ring', 'ring', 'describe', 'busy', 'failed');
  const signal = fc.record({ step, want, call: fc.nat(1), data: is('x') });
  const kind = fc.constantFrom(...'ask welcome refuse release seek found bridge relay'.split(' '));
  const fields = { want, signal, path: ids, route: ids, to: id, isUrgent: flag };
  const message = fc.record({ kind, ...fields, crowd: fc.nat(), steps: fc.nat(9) });
  const types = 'peers server-lost signal signal gone adopt up up up doubt closed message message';
  const input = fc.record({
    type: fc.constantFrom(...types.split(' ')),
    ...{ id, ids, signal, message, crowd: fc.nat(), ms: fc.nat(400) },
    ...{ isBridge: flag, isDoubted: flag, isFault: flag },
  });
  const property = fc.property(fc.array(input, { minLength: 300, maxLength: 300 }), (inputs) => {
    const m = terminal();
    const [open, up] = [new Set(), new Set()];
    const drop = (id) => (up.delete(id), open.delete(id));
    const perform = (effects) => {
      for (const { type, id, to, message } of effects) {
        if (type === 'connect') expect(open.size).toBe(open.add(id).size - 1);
        if (type === 'close') expect(drop(id)).toBe(true);
        if (type === 'send') expect([up.has(to), readMessage(message)]).toEqual([true, message]);
      }
    };
    for (const { ms, ...each } of inputs) {
      perform(m.wait(ms));
      const { type, id } = each;
      if (id === 'm' || (type === 'up' && (!open.has(id) || up.has(id)))) continue;
      if (type === 'up') up.add(id);
      if (type === 'closed') drop(id);
      const message = readMessage({ ...each.message, path: [...each.message.path, id] });
      perform(m.tell({ ...each, message, from: id }));
      if (type === 'adopt') open.add(id);
      expect(open.size).toBeLessThanOrEqual(DEGREE.maxLinks + HEADROOM);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
}, 60_000);
