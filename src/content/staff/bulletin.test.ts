import { expect, test } from 'vitest';
import { MAX_BODY_BYTES, MAX_BULLETINS_A_KEY, openBulletin, RETRACTED } from './bulletin.ts';
import { codeOfDelegation, delegationOfCode } from './enrolment.ts';
import { generateSigner } from '../keys.ts';
import { phoneWith, testPhone, UNTIL } from './test-staff.ts';

const [organiser, stranger] = [await generateSigner(), await generateSigner()];
const site = organiser.publicKey;
const desk = await testPhone(organiser);
const post = await desk.write('Hall B');
const { delegation } = desk;
const withTerms = (terms) => ({ ...delegation, content: { ...delegation.content, ...terms } });

test('a bulletin proves itself, up to its limits, and loses whatever was not signed', async () => {
  const last = { serial: MAX_BULLETINS_A_KEY - 1, signedAt: UNTIL };
  const longest = await desk.write('x'.repeat(MAX_BODY_BYTES - 2), last);
  expect(await openBulletin(site, { ...longest.signed, extra: 'baggage' })).toEqual(longest);
});

test.each([
  ["another key, with the desk's delegation", () => phoneWith(stranger, delegation).write('x')],
  [
    'a key that delegated to itself',
    async () => (await testPhone(stranger, {}, stranger)).write('x'),
  ],
  [
    'a delegation moved to another key',
    () => phoneWith(stranger, withTerms({ key: stranger.publicKey })).write('x'),
  ],
  [
    'a delegation made longer',
    () => phoneWith(desk.signer, withTerms({ until: UNTIL + 1 })).write('x'),
  ],
  ['another topic', () => desk.write('x', { topic: 'session-change' })],
  ['a time past the end', () => desk.write('x', { signedAt: UNTIL + 1 })],
  ['a posting time past the end', () => desk.write('x', { postedAt: UNTIL + 1 })],
  ['one bulletin too many', () => desk.write('x', { serial: MAX_BULLETINS_A_KEY })],
  ['an edit after the retraction', () => desk.write('x', { revision: RETRACTED + 1 })],
  ['too many bytes', () => desk.write('é'.repeat(MAX_BODY_BYTES / 2))],
  ['a body that is not JSON', () => desk.write('', { body: '{' })],
])('refused: %s', async (_name, write) => {
  expect(await openBulletin(site, (await write()).signed)).toBe('forged');
});

test("one phone's bulletin for one site is void on another that it also works for", async () => {
  const elsewhere = await testPhone(stranger, {}, desk.signer);
  const { signed } = await elsewhere.write('Hall B');
  expect(await openBulletin(site, signed)).toBe('forged');
  expect(await openBulletin(site, { ...signed, delegation })).toBe('forged');
});

test('altered and malformed bulletins are forgeries, and a later format is only skipped', async () => {
  const altered = (fields) => ({ ...post.signed, content: { ...post.signed.content, ...fields } });
  for (const data of [altered({ body: '"Hall C"' }), altered({ revision: 1 }), null, 7, [], {}]) {
    expect(await openBulletin(site, data)).toBe('forged');
  }
  expect(await openBulletin(site, altered({ format: 2 }))).toBe('skipped');
});

test('a code survives being wrapped, and no part of one passes for the whole', async () => {
  const named = (await testPhone(organiser, { name: 'Información 🎪' })).delegation;
  const code = codeOfDelegation(named);
  expect(delegationOfCode(`Code: ${code.replace(/.{60}/g, '$&\r\n')}`)).toEqual(named);
  for (const part of ['', code.slice(1), code.slice(0, -1)])
    expect(delegationOfCode(part)).toBeUndefined();
});
