import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeGuide } from '../writer/index.ts';
import { openDemo } from './index.ts';

vi.mock('../writer/index.ts', () => ({ writeGuide: vi.fn() }));

const lastCall = () => vi.mocked(writeGuide).mock.lastCall[0];
const middleDay = () =>
  JSON.parse(readFileSync(lastCall().schedule, 'utf8')).schedule.conference.days[1].date;

test('left running past midnight, the demo moves to the new day, and tries again if it cannot', async () => {
  vi.useFakeTimers({ now: new Date('2027-05-01T23:59:10+09:00'), toFake: ['Date', 'setInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const onError = vi.fn();
  const demo = await openDemo({ timeZone: 'Asia/Tokyo', onError });
  expect(middleDay()).toBe('2027-05-01');

  vi.mocked(writeGuide).mockRejectedValueOnce(new Error('The disk is full.'));
  vi.advanceTimersByTime(120_000);
  await vi.waitFor(() => expect(writeGuide).toHaveBeenCalledTimes(3));
  expect(onError).toHaveBeenCalledOnce();
  expect(middleDay()).toBe('2027-05-02');

  await demo.close();
  expect(writeGuide).toHaveBeenCalledTimes(3);
  expect(existsSync(dirname(demo.folder))).toBe(false);
});

test('a demo that cannot be written leaves no folder behind', async () => {
  vi.mocked(writeGuide).mockRejectedValueOnce(new Error('The disk is full.'));
  await expect(openDemo()).rejects.toThrow('The disk is full.');
  expect(existsSync(dirname(lastCall().out))).toBe(false);
});
