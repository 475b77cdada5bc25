import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderOf } from '../../server/fixtures/test-site.ts';
import { loadScenario, loadTrace } from './inputs.ts';

function fileOf(content, name = 'input') {
  const path = join(folderOf({}), name);
  writeFileSync(path, content);
  return path;
}

const CONTACTS = '20 1 2\r\n40 1 2\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['gzipped', gzipSync(CONTACTS)],
  ['with a byte-order mark', `\ufeff${CONTACTS}`],
  ['in UTF-16', utf16(`\ufeff${CONTACTS}`)],
  ['in big-endian UTF-16 with no mark, gzipped', gzipSync(utf16(CONTACTS).swap16())],
])('a trace reads the same %s', (_, content) => {
  expect(loadTrace(fileOf(content))).toEqual({
    contacts: { nodes: 2, contacts: [{ a: 0, b: 1, start: 0, end: 40 }] },
  });
});

test('a small file that unzips to too much is refused', () => {
  const bomb = Buffer.concat(Array(26).fill(gzipSync(Buffer.alloc(1e7, '1 '))));
  expect(() => loadTrace(fileOf(bomb))).toThrow('it is over 256 MB');
});

test('a file that cannot be read is named with the cause', () => {
  expect(() => loadTrace('absent.dat')).toThrow('Cannot read absent.dat: no such file');
  expect(() => loadTrace(folderOf({}))).toThrow('it is a folder');
  expect(() => loadTrace(fileOf(gzipSync(CONTACTS).subarray(0, 15)))).toThrow(
    'gzip data is damaged',
  );
  expect(() => loadTrace(fileOf('PK\x03\x04\0\0'))).toThrow('it is not text');
});

test('a scenario file is named after itself, and its faults name the file and the place', () => {
  const load = (text) => loadScenario(fileOf(text, 'hall.json'));
  expect(load('\ufeff{ "settings": { "nodes": 4 } }')).toEqual({
    name: 'hall',
    settings: { nodes: 4 },
  });
  expect(() => load('{\n  "name": "a",\n  nodes: 4\n}')).toThrow(/hall.json, line 3: .*`nodes: 4`/);
  expect(() => load('{ "setings": {} }')).toThrow(/hall.json: .*"setings".*settings/);
  expect(() => load(Buffer.from('{\n"name": "Café" }', 'latin1'))).toThrow(
    'line 2: it is not UTF-8',
  );
  expect(() => load('"clir"')).toThrow('must be a JSON object');
});

const real = process.env.HOPCACHE_REAL_DATA;

describe.runIf(real)('published traces', () => {
  test("SFHH's 70,261 windows are 26,040 contacts among 403 people", () => {
    const { nodes, contacts } = loadTrace(join(real, 'traces/SFHH_tij.dat.gz')).contacts;
    expect(nodes).toBe(403);
    expect(contacts).toHaveLength(26_040);
    expect(contacts.reduce((sum, { start, end }) => sum + end - start, 0)).toBe(70_261 * 20);
  });

  test("BonnMotion's sample is ten paths of 600 s", () => {
    const { paths } = loadTrace(join(real, 'traces/bonnmotion-rwp_10.movements.gz')).movement;
    expect(paths.map((path) => path.at(-3))).toEqual(Array(10).fill(600));
    expect(paths[0].slice(0, 3)).toEqual([0, 121.89037983292889, 237.2743952782015]);
  });
});
