import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RETRACTED } from './bulletin.ts';
import { signCatalogue } from '../catalogue.ts';
import { deltaFor, openDelta, sketchesOf } from '../delta.ts';
import { generateSigner } from '../keys.ts';
import { Sketch } from '../sketch.ts';
import { bulletinsOf, testBoard, testPhone, textsOn } from './test-staff.ts';

const organiser = await generateSigner();
const site = organiser.publicKey;
const [desk, stage] = [await testPhone(organiser), await testPhone(organiser)];
const first = await desk.write('Hall B', { signedAt: 900 });
// The phone's clock went back between the two.
const edit = await desk.write('Hall C', { revision: 1, signedAt: 5 });
const lunch = await desk.write('Lunch', { serial: 1 });
const retraction = await desk.write('gone', { serial: 1, revision: RETRACTED });
const ending = { key: desk.key, number: 1 };

test('boards agree whatever the order, and however often, things arrive', async () => {
  const twins = [await stage.write('one'), await stage.write('other')];
  const all = [first, edit, lunch, retraction, ...twins];
  const twin = twins[0].hash > twins[1].hash ? 'one' : 'other';
  const digests = new Set();
  const arrivals = fc.shuffledSubarray([...all, ...all], { minLength: 2 * all.length });
  const property = fc.asyncProperty(arrivals, async (posts) => {
    const board = testBoard(site);
    await Promise.all(posts.map((post) => board.offer(bulletinsOf(post))));
    expect(textsOn(board).sort()).toEqual(['Hall C', 'gone', twin]);
    digests.add(board.digest);
  });
  await fc.assert(property, { seed: 5, numRuns: 20 });
  expect(digests.size).toBe(1);
});

test("a second phone's revision of the same serial is a bulletin of its own", async () => {
  const board = testBoard(site);
  await board.offer(bulletinsOf(first, await stage.write('Hall Z', { revision: 9 })));
  expect(textsOn(board)).toEqual(['Hall B', 'Hall Z']);
});

test('a revocation removes bulletins for good, and a new delegation starts afresh', async () => {
  const board = testBoard(site);
  await board.offer(bulletinsOf(edit, await stage.write('Encore')));
  board.hear({ revoked: [ending] });
  expect(await board.offer(bulletinsOf(edit, lunch))).toBe(true);
  expect(textsOn(board)).toEqual(['Encore']);

  const again = await (await testPhone(organiser, { number: 2 }, desk.signer)).write('Back');
  const unaware = testBoard(site);
  for (const each of [board, unaware]) await each.offer(bulletinsOf(edit, again, edit));
  expect([textsOn(board), textsOn(unaware)]).toEqual([['Encore', 'Back'], ['Back']]);
});

test('a revocation that comes during verification holds', async () => {
  const board = testBoard(site);
  const offering = board.offer(bulletinsOf(first));
  board.hear({ revoked: [ending] });
  await offering;
  expect(board.get(first.id)).toBeUndefined();
});

test('once its delegation is closed, a key can back-date nothing but a retraction', async () => {
  const board = testBoard(site);
  board.hear({ closed: [{ ...ending, hashes: [first.hash, lunch.hash] }] });
  await board.offer(bulletinsOf(first, lunch, edit, await desk.write('Late', { serial: 2 })));
  expect(textsOn(board)).toEqual(['Hall B', 'Lunch']);
  await board.offer(bulletinsOf(retraction));
  expect(textsOn(board)).toEqual(['Hall B', 'gone']);
});

test('an edit that missed the closure goes, and what it replaced does not come back', async () => {
  const board = testBoard(site);
  await board.offer(bulletinsOf(edit));
  board.hear({ closed: [{ ...ending, hashes: [first.hash] }] });
  await board.offer(bulletinsOf(first));
  expect(textsOn(board)).toEqual([]);
});

test('a delta carries staff to a catalogue that had none, and then a revocation', async () => {
  const staff = { delegations: [desk.delegation], revoked: [], closed: [], expiredUpTo: 0 };
  let held = await signCatalogue(organiser, 1, []);
  expect(Object.keys(held.signed.content)).toEqual(['format', 'site', 'number', 'records']);
  for (const news of [staff, { ...staff, delegations: [], revoked: [ending] }]) {
    const [sketch] = sketchesOf(held);
    const next = await signCatalogue(organiser, held.number + 1, [], news);
    held = await openDelta(held, JSON.stringify(deltaFor(Sketch.parse(sketch), next)));
    expect(held.signed.content.staff).toEqual(news);
  }
});
