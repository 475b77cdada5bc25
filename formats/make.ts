import 'fake-indexeddb/auto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { entryOf } from '../src/core/document.ts';
import { vouchedCopy } from '../src/peer/origin/origin.ts';
import { RelayBudget } from '../src/browser/page/leader/relay/budget.ts';
import { Preferences } from '../src/browser/page/preferences.ts';
import { addStaff, build, revokeStaff, seed, serve, writeGuide } from '../src/server.ts';
import { openOrigin } from '../src/server/fixtures/test-origin.ts';
import { BulletinStore } from '../src/browser/store/bulletins.ts';
import { Catalogues } from '../src/browser/store/catalogues.ts';
import { Database } from '../src/browser/store/database.ts';
import { Documents } from '../src/browser/store/documents.ts';
import { signCatalogue } from '../src/content/catalogue.ts';
import type { SignedDelegation } from '../src/content/staff/delegation.ts';
import { deltaFor, sketchesOf } from '../src/content/delta.ts';
import { delegationOfCode } from '../src/content/staff/enrolment.ts';
import { signHead } from '../src/content/parts/head.ts';
import { treeOf } from '../src/content/parts/tree.ts';
import { intoBlocks, type DocumentRecord } from '../src/content/record.ts';
import { sealRecord } from '../src/content/seal.ts';
import { Sketch } from '../src/content/sketch.ts';
import { phoneWith } from '../src/content/staff/test-staff.ts';
import { ANNOUNCEMENT, LARGE, layOutSources } from './site.ts';
import {
  dumpDatabases,
  dumpFiles,
  formerStaff,
  publisher,
  restoreFiles,
  staff,
  writeSpecimen,
} from './specimen.ts';

/** Writes a specimen of the formats as they stand: `npx tsx formats/make.ts formats/specimens/4.json`. */

const [, , target] = process.argv;
if (!target) throw new Error('Name the file to write. A specimen is never replaced.');
const [sources, home] = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'hopcache-formats-'))) as [
  string,
  string,
];
const { schedule, ...site } = layOutSources(sources);
const keyPath = join(home, 'keys/key.pem');
restoreFiles(home, {});

const terms = { name: 'Info desk', until: Date.UTC(2100, 0) };
const { code } = await addStaff({ key: staff.publicKey, ...terms }, { keyPath });
await addStaff({ key: formerStaff.publicKey, ...terms }, { keyPath });
await revokeStaff(formerStaff.publicKey, { keyPath });
const delegation = delegationOfCode(code) as SignedDelegation;
const post = await phoneWith(staff, delegation).write('', { body: ANNOUNCEMENT });
const gateway = await serve({ ...site, keyPath, port: 0, signaling: [] });
const body = JSON.stringify({ format: 1, bulletins: [post.signed] });
await fetch(`${gateway.url}hopcache/bulletins`, { method: 'POST', body });
await (await seed({ url: gateway.url, store: join(home, 'seed') })).close();

const first = gateway.catalogue();
const database = new Database('/');
const catalogues = new Catalogues(database, publisher.publicKey, () => undefined);
await catalogues.keep(first, Date.now());
for (const record of first.records) {
  const bytes = await (await fetch(new URL(record.path, gateway.url))).arrayBuffer();
  await new Documents(database).write(
    record,
    entryOf(vouchedCopy(record), Date.now(), 1),
    intoBlocks([new Uint8Array(bytes)]),
  );
}
await gateway.close();
const kept = [...first.records].filter(({ path }) => !path.endsWith('.js'));
const second = await signCatalogue(publisher, first.number + 1, kept, first.signed.content.staff);
await catalogues.keep(second, Date.now());
const room = first.get('/room.txt') as DocumentRecord;
const rooms = Array.from({ length: LARGE.records }, (_, at) => ({ ...room, path: `/${at}.txt` }));
await new Catalogues(new Database(LARGE.scope), publisher.publicKey).keep(
  await signCatalogue(publisher, first.number, rooms, undefined, [], {}, async (content) =>
    signHead(publisher, content, await treeOf(content.records)),
  ),
  Date.now(),
);
const bulletins = new BulletinStore('hopcache bulletins /', publisher.publicKey);
await bulletins.write([{ post, isUnsent: true }]);
await bulletins.writeAuthor({
  signer: { publicKey: staff.publicKey, privateKey: staff.privateKey },
  enrolled: delegation,
});

const localStorage: Record<string, string> = {};
const storage = {
  getItem: (key: string) => localStorage[key] ?? null,
  setItem: (key: string, value: string) => (localStorage[key] = value),
};
Object.assign(globalThis, { localStorage: storage, location: { href: 'https://fair.test/' } });
const preferences = new Preferences(new URL('https://fair.test/'));
for (const [name, value] of [
  ['sharing', 'off'],
  ['relaying', 'on'],
  ['zone', 'hall-b'],
  ['pins', '["/room.txt"]'],
] as const) {
  preferences.set(name, value);
}
new RelayBudget(preferences).reserve(1000);
const { keep } = await import('../src/guide/app/memory.ts');
keep('favourites', [{ id: 'kelp', title: 'Kelp', startMs: 1, endMs: 2, room: 'Hall B' }]);
keep('read', [`${post.id}@1`]);

await build({ ...site, keyPath, out: join(home, 'built'), onWarning: () => undefined });
await writeGuide({
  schedule,
  out: join(home, 'guide'),
  assetsFolder: site.assetsFolder,
  timeZone: 'UTC',
});
// Only its ledger and its data are formats. The rest is made anew each time.
const isKept = ([path]: [string, string]): boolean => !path.startsWith('guide/icons/');
const origin = await openOrigin((_request, response) =>
  response.writeHead(200, { 'content-type': 'text/html' }).end('<title>Live</title>'),
);
const liveOptions = {
  origin: origin.url,
  public: ['/*'],
  assetsFolder: site.assetsFolder,
  port: 0,
};
const live = await serve({
  ...liveOptions,
  key: publisher.pem,
  keyPath: join(sources, 'live/key'),
});
await Promise.all([live.close(), origin.close()]);
const [sketch = ''] = sketchesOf(first);
writeSpecimen(target, {
  files: Object.fromEntries(Object.entries(dumpFiles(home)).filter(isKept)),
  databases: await dumpDatabases(),
  localStorage,
  signed: {
    catalogue: first.signed,
    sketch,
    delta: deltaFor(Sketch.parse(sketch) as Sketch, second),
    sealed: await sealRecord(publisher, room, Date.now()),
    publicCopies: live.catalogue().signed,
    enrolment: code,
    bulletin: post.signed,
  },
});
console.log(`Wrote ${target}: ${readFileSync(target).length} bytes.`);
for (const folder of [sources, home]) rmSync(folder, { recursive: true });
