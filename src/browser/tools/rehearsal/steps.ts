export const STEPS = ['link', 'fetch', 'lock', 'reload', 'seed'] as const;
export type Step = (typeof STEPS)[number];

export interface Result {
  outcome: 'worked' | 'failed' | 'skipped';
  /** What was measured, or why it failed. */
  detail: string;
  cure?: string;
}

export type Results = Partial<Record<Step, Result>>;

/** Long enough for an iPhone to suspend the page, and for the other phone to give the link up. */
export const LOCK_SECONDS = 40;

export const WORDS: Record<Step, { title: string; how: string }> = {
  link: {
    title: 'Link',
    how: 'On both phones, choose Pair by code. One shows an invite, and the other scans it.',
  },
  fetch: { title: 'Fetch from each other', how: 'Keep both screens on.' },
  lock: {
    title: 'Lock and wake',
    how: `One phone at a time: lock this one for at least ${LOCK_SECONDS} seconds, and then unlock it. Keep the other’s screen on.`,
  },
  reload: {
    title: 'Reload',
    how: 'One phone at a time: reload this page with the button. Keep the other’s screen on.',
  },
  seed: {
    title: 'Reach the seed',
    how: 'If a seed is running on this Wi‑Fi, this phone now dials it. Wait until the other phone has come this far.',
  },
};

const SEED = 'Run a seed on the venue’s network. A phone dials it whenever it wakes.';

/** Each way that a step fails, and what the organiser can do about it. */
export const FAILURES = {
  'mobile-data': {
    detail: 'This phone is using mobile data.',
    cure: 'Join the Wi‑Fi, choose to stay connected, and turn mobile data off.',
  },
  'no-address': {
    detail: 'The browser finds no address of its own.',
    cure: 'Turn off any VPN, and ask the Wi‑Fi’s operator to give out a default route.',
  },
  apart: {
    detail: 'The phones cannot reach each other.',
    cure: 'See that both are on the same Wi‑Fi. If so, it keeps its users apart: ask its operator to turn off client isolation, or run a seed.',
  },
  fetch: {
    detail: 'The test file did not come whole in time.',
    cure: 'Try nearer to an access point. Keep the essential files small.',
  },
  lock: { detail: 'The link did not come back by itself.', cure: SEED },
  discarded: {
    detail: 'The phone closed the page while it was locked, and the link did not come back.',
    cure: SEED,
  },
  reload: { detail: 'This browser did not find the other phone again.', cure: SEED },
  'no-seed': {
    detail: 'This phone knows of no seed.',
    cure: 'Run "hopcache seed" on a laptop here, and scan the rehearsal’s code on its status page.',
  },
  seed: {
    detail: 'The seed does not answer.',
    cure: 'See that it is on this network, and that its firewall lets its UDP port in.',
  },
} satisfies Record<string, Omit<Result, 'outcome'>>;

export const OUTCOMES = { worked: 'Worked', failed: 'Failed', skipped: 'Not tried' };

export function conclusionOf(results: Results): string {
  const worked = (...steps: Step[]): boolean =>
    steps.every((step) => results[step]?.outcome === 'worked');
  if (worked(...STEPS)) return 'Everything worked on this phone and this Wi‑Fi.';
  if (worked('seed'))
    return 'This phone reaches the seed, which makes up for the rest. Keep the seed running.';
  if (worked('link', 'fetch', 'lock', 'reload'))
    return 'This phone works with no server. With no seed, a newcomer still needs to pair by code in an outage.';
  if (worked('link', 'fetch'))
    return 'This phone shares while it is awake, but has not been shown to find its way back. Run a seed.';
  return 'This phone has not been shown to share on this Wi‑Fi.';
}

export function reportOf(results: Results, facts: string[]): string {
  const lines = STEPS.flatMap((step) => {
    const result = results[step];
    return result
      ? [`${WORDS[step].title}: ${OUTCOMES[result.outcome]}.`, result.detail, result.cure]
          .filter(Boolean)
          .join(' ')
      : [];
  });
  return [
    'Hopcache rehearsal, with no signalling',
    ...facts,
    '',
    ...lines,
    '',
    conclusionOf(results),
  ].join('\n');
}
