import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTrace, TraceError } from './index.ts';

const read = (...lines) => parseTrace(lines.join('\n'), 'walk.txt');
const pathsOf = (trace) =>
  trace.movement.paths.map((path) =>
    path.flatMap((_, at) => (at % 3 ? [] : [path.slice(at, at + 3)])),
  );
const contactsOf = (trace) =>
  trace.contacts.contacts.map(({ a, b, start, end }) => [a, b, start, end]);
const START = ['$node_(0) set X_ 0.0', '$node_(0) set Y_ 5.0', '$node_(0) set Z_ 0.0'];

test('SocioPatterns windows that touch become one contact, timed from the first', () => {
  const trace = read('1020 70 9', '1040 9 70', '1100 9 70', '1100 9 12');
  expect(trace.contacts.nodes).toBe(3);
  expect(contactsOf(trace)).toEqual([
    [0, 2, 0, 40],
    [0, 1, 80, 100],
    [0, 2, 80, 100],
  ]);
});

test('SocioPatterns may come with groups, commas, a header, or times from zero', () => {
  const plain = read('20 1 2', '40 2 3');
  expect(read('20\t1\t2\t3A\t3B', '40\t2\t3\t3B\tTeachers')).toEqual(plain);
  expect(read('t,i,j', '20,1,2', '40,2,3')).toEqual(plain);
  expect(read('0 1 2', '20 2 3')).toEqual(plain);
});

test('BonnMotion has one node a line, and heights are dropped', () => {
  const flat = read('0.0 1 2 1.0E1 3 4', '0 7 8');
  expect(pathsOf(flat).map(String)).toEqual(['0,1,2,10,3,4', '0,7,8']);
  expect(read('#3D', '0.0 1 2 9 10 3 4 9', '0 7 8 9')).toEqual(flat);
});

test('still nodes are not taken for contacts, and a place below zero moves them all', () => {
  expect(read('0 10 20', '0 30 40').movement.paths.map(String)).toEqual(['0,10,20', '0,30,40']);
  expect(read('0 -10 20', '0 30 40').movement.paths.map(String)).toEqual(['0,0,20', '0,40,40']);
});

test('an ns-2 node waits, sets out, and turns where a new order finds it', () => {
  const trace = read(
    ...START,
    '$god_ set-dist 0 1 16777215',
    '$ns_ at 20.0 "$node_(0) setdest 20.0 35.0 3.0"',
    '$ns_ at 10.0 "$node_(0) setdest 100.0 5.0 2.0"',
    '$ns_ at 12.5 "$god_ set-dist 0 1 1"',
  );
  expect(pathsOf(trace)[0].map(String)).toEqual(['0,0,5', '10,0,5', '20,20,5', '30,20,35']);
});

test('an ns-2 node stops at speed zero, and jumps when it is placed again', () => {
  const trace = read(
    ...START,
    '$ns_ at 0 "$node_(0) setdest 100 5 1"',
    '$ns_ at 4 "$node_(0) setdest 100 5 0"',
    '$ns_ at 9 "$node_(0) set X_ 50"',
  );
  expect(pathsOf(trace)[0].map(String)).toEqual(['0,0,5', '4,4,5', '9,4,5', '9,50,5']);
});

test("the ONE's movement counts from the minima in its header", () => {
  const trace = read('100 110 -5 50 10 60', '100 p0 -5 10', '100 c1 0 20', '110 p0 50 60');
  expect(pathsOf(trace).map(String)).toEqual(['0,0,0,10,55,50', '0,5,10']);
});

test("the ONE's link lasts while any interface is up, and for ever if never taken down", () => {
  const trace = read(
    '1 CONN p0 p1 up wifi',
    '2 C M1 p0 p1 100',
    '3 CONN 1 0 UP bt',
    '4 CONN 0 1 down wifi',
    '6 CONN 0 1 down bt',
    '7 CONN 1 2 up',
  );
  expect(contactsOf(trace)).toEqual([
    [0, 1, 1, 6],
    [1, 2, 7, Infinity],
  ]);
});

test.each([
  [
    '# note\n20 1 2\n40 1 x\n60 1 2',
    'line 3: the id "x" is not a whole number: `40 1 x`. In a Soc',
  ],
  ['20 1\n40 1 2\n60 1 2', 'line 1: it has 2 fields: `20 1`. In a SocioPatterns trace'],
  ['0.0 1 2\n0.0 1 2 5.0 3', 'line 2: the y of waypoint 2 is missing'],
  ['0.0 1 2 5 3 4 4 0 0', 'line 1: the time of waypoint 3, 4, is before'],
  ['$node_(0) set X_ 1,5', 'line 1: the X "1,5" is not a number'],
  ['$node_(3) set X_ 1', 'line 1: node 3 has no starting Y_'],
  ['$ns_ at 1 "$node_(0) fly"', 'line 1: it neither places nor moves a node'],
  ['0 a 1 1\n1 a 2 2', 'line 1: the header has 4 fields'],
  ['0 9 0 9 0 9\n5 a 1 1\n4 a 2 2', "line 3: the time 4 is before node a's last"],
  ['1 CONN 0 1 sideways', 'line 1: "sideways" is neither up nor down'],
  ['hello', 'line 1: the format is unknown: `hello`. In an ns-2 trace'],
])('%j is refused by file, line and cause', (text, message) => {
  expect(() => read(text)).toThrow(`walk.txt, ${message}`);
});

test('a file with nothing to simulate says so', () => {
  expect(() => read('# only this')).toThrow('walk.txt is empty');
  expect(() => read('1 C M1 0 1 100')).toThrow('walk.txt holds no contacts');
});

describe('for any trace', () => {
  const seeded = { seed: 3, numRuns: 100 };
  const metres = fc.integer({ min: 0, max: 4000 }).map((quarters) => quarters / 4);
  const path = fc
    .array(fc.tuple(metres, metres), { minLength: 2, maxLength: 5 })
    .map((places) => places.map(([x, y], step) => [step * 10, x, y]));
  const paths = fc.array(path, { minLength: 1, maxLength: 5 });
  const id = fc.nat(5);
  const samples = fc.array(
    fc.tuple(fc.nat(12), id, id).filter(([, a, b]) => a !== b),
    { minLength: 1 },
  );

  test('BonnMotion and the ONE give back the paths that were written', () => {
    const property = fc.property(paths, fc.constantFrom('\n', '\r\n', '\r'), (written, end) => {
      const bonn = written.map((one) => one.flat().join(' '));
      const one = written.flatMap((path, n) => path.map(([t, x, y]) => `${t} n${n} ${x} ${y}`));
      expect(pathsOf(read(bonn.join(end)))).toEqual(written);
      expect(pathsOf(read(['0 50 0 1000 0 1000', ...one].join(end)))).toEqual(written);
    });
    fc.assert(property, seeded);
  });

  test('an ns-2 node never goes back in time, or faster than it was told', () => {
    const orders = fc.array(fc.tuple(fc.nat(300), metres, metres, fc.nat(9)));
    const property = fc.property(orders, (given) => {
      const lines = given.map(([t, ...to]) => `$ns_ at ${t} "$node_(0) setdest ${to.join(' ')}"`);
      const [walked] = pathsOf(read(...START, ...lines));
      walked.slice(1).forEach(([time, x, y], leg) => {
        const [since, fromX, fromY] = walked[leg];
        expect(Math.hypot(x - fromX, y - fromY)).toBeLessThanOrEqual(9 * (time - since) + 1e-6);
      });
    });
    fc.assert(property, seeded);
  });

  test('contacts last exactly as long as the distinct windows, in any order of lines', () => {
    const property = fc.property(samples, (given) => {
      const lines = given.map(([slot, a, b]) => `${20 + slot * 20} ${a} ${b}`);
      const windows = new Set(given.map(([slot, a, b]) => `${slot} ${[a, b].sort()}`));
      const trace = read(...lines);
      const seconds = contactsOf(trace).reduce((sum, [, , start, end]) => sum + end - start, 0);
      expect(seconds).toBe(20 * windows.size);
      expect(read(...lines.toReversed())).toEqual(trace);
    });
    fc.assert(property, seeded);
  });

  test('junk is read or refused with a message, and never gives NaN', () => {
    const word = fc.constantFrom(...'0 1 20 2.5 -1 1e999 CONN up down p1 # , $ns_ at'.split(' '));
    const line = fc.oneof(
      fc.constantFrom(...START),
      fc.array(word).map((all) => all.join(' ')),
    );
    const property = fc.property(fc.array(line), (lines) => {
      let trace;
      try {
        trace = read(...lines);
      } catch (error) {
        return error instanceof TraceError;
      }
      return !(trace.movement ? pathsOf(trace) : contactsOf(trace)).flat(2).some(Number.isNaN);
    });
    fc.assert(property, { ...seeded, numRuns: 1000 });
  });
});
