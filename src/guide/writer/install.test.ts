import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { folderOf, siteOf, writeFiles } from '../../server/fixtures/test-site.ts';
import { Contents } from './contents.ts';
import { install } from './install.ts';
import { LEDGER } from './ledger.ts';

const OLD = { 'index.html': 'old', 'files/a/gone.pdf': 'gone', 'same.css': 'same' };
const NEW = { 'files/b/new.pdf': 'new', 'index.html': 'new', 'same.css': 'same' };

function put(out, files, note = () => {}) {
  const contents = new Contents();
  for (const [path, text] of Object.entries(files)) contents.add(path, text);
  return install(out, contents, note);
}

async function oldGuide() {
  const out = folderOf();
  await put(out, OLD);
  return out;
}

const filesIn = (out) =>
  Object.fromEntries(
    fs
      .readdirSync(out, { recursive: true })
      .map((path) => join(out, path))
      .filter((path) => fs.statSync(path).isFile() && !path.endsWith(LEDGER))
      .map((path) => [relative(out, path), fs.readFileSync(path, 'utf8')]),
  );

afterEach(() => vi.restoreAllMocks());

test("a rerun changes only what differs, and leaves the organiser's files", async () => {
  const out = await oldGuide();
  const theirs = { CNAME: 'guide.example', '.hopcache/key.pem': 'key', 'files/mine.txt': 'mine' };
  writeFiles(out, theirs);
  expect(await put(out, NEW)).toBe(3);
  expect(filesIn(out)).toEqual({ ...NEW, ...theirs });
  expect(fs.existsSync(join(out, 'files/a'))).toBe(false);
  expect(await put(out, NEW)).toBe(0);
});

test('a file that no guide wrote is never replaced', async () => {
  const out = folderOf({ 'index.html': 'My site' });
  await expect(put(out, NEW)).rejects.toThrow('index.html was not written by hopcache guide');
  expect(fs.readdirSync(out)).toEqual(['index.html']);
});

test('an edited file is neither replaced nor removed', async () => {
  const out = await oldGuide();
  writeFiles(out, { 'index.html': 'edited', 'files/a/gone.pdf': 'edited' });
  await expect(put(out, NEW)).rejects.toThrow('index.html was edited');
  fs.rmSync(join(out, 'index.html'));
  const note = vi.fn();
  await put(out, NEW, note);
  expect(filesIn(out)).toEqual({ ...NEW, 'files/a/gone.pdf': 'edited' });
  expect(note.mock.calls).toEqual([[expect.stringContaining('gone.pdf is no longer part')]]);
});

test('a ledger cannot name a file outside its folder', async () => {
  const out = folderOf({ [LEDGER]: '{"format":1,"files":{"a/../../b":[]}}' });
  await expect(put(out, NEW)).rejects.toThrow('is damaged');
});

test.each([
  ...[1, 2, 3, 4].map((call) => ['writeFileSync', call]),
  ...[1, 2, 3, 4, 5].map((call) => ['renameSync', call]),
])('if %s fails at call %i, the last guide stays whole', async (method, failing) => {
  const out = await oldGuide();
  const real = fs[method];
  let calls = 0;
  vi.spyOn(fs, method).mockImplementation((...args) => {
    if (++calls === failing) throw new Error('no space left on device');
    return real(...args);
  });
  await expect(put(out, NEW)).rejects.toThrow(/Cannot write the guide to .*: no space left/);
  expect(filesIn(out)).toEqual(OLD);
  await put(out, NEW);
  expect(filesIn(out)).toEqual(NEW);
});

/** Installs the new guide in a process that gets this signal after its third rename. */
function interrupt(out, signal) {
  const script = `
    import fs from 'node:fs';
    import { Contents } from './contents.ts';
    import { install } from './install.ts';
    const { renameSync } = fs;
    let calls = 0;
    fs.renameSync = (...args) => {
      renameSync(...args);
      if (++calls === 3) process.kill(process.pid, '${signal}');
    };
    const contents = new Contents();
    for (const entry of ${JSON.stringify(Object.entries(NEW))}) contents.add(...entry);
    await install(${JSON.stringify(out)}, contents, () => {});`;
  const args = ['--import', 'tsx', '--input-type=module', '--eval', script];
  expect(spawnSync(process.execPath, args, { cwd: import.meta.dirname }).signal).toBe(signal);
}

test('Ctrl+C among the renames waits for the last of them', async () => {
  const out = await oldGuide();
  interrupt(out, 'SIGINT');
  expect(filesIn(out)).toEqual(NEW);
});

test('after a kill among the renames, the next run mends the guide and tidies up', async () => {
  const out = await oldGuide();
  interrupt(out, 'SIGKILL');
  await put(out, OLD);
  expect(filesIn(out)).toEqual(OLD);
});

test('a server takes a rerun for one release', async () => {
  const releases = [];
  const onCatalogue = ({ signed }) => releases.push(signed.content.records.map(({ path }) => path));
  const site = await siteOf(await oldGuide(), { onCatalogue });
  await put(site.folder, NEW);
  await expect.poll(() => releases.at(-1), { timeout: 20_000 }).toContain('/files/b/new.pdf');
  expect(releases).toHaveLength(2);
  expect(releases[1]).not.toContain('/files/a/gone.pdf');
  expect((await site.get('/')).text).toContain('new');
});
