import { causeOf, type Warn } from '../failure.ts';
import type { Office } from './office.ts';

/** The roster is a few small files, and the clock must be watched anyway. */
const ROUND_MS = 500;

/** Calls `onStaff` when the catalogue must say something new, and retries any save that failed. */
export function watchOffice(
  office: Office,
  onStaff: () => Promise<unknown>,
  warn: Warn,
): { close(): Promise<void> } {
  let round: Promise<void> | undefined;
  const complain = (error: unknown): void => warn(causeOf(error));
  async function look(): Promise<void> {
    const isNews = await office.refresh().catch(complain);
    await office.save().catch(complain);
    if (isNews) await onStaff();
  }
  const timer = setInterval(() => {
    round ??= look().finally(() => (round = undefined));
  }, ROUND_MS);
  return {
    async close() {
      clearInterval(timer);
      await round;
      await office.save().catch(complain);
    },
  };
}
