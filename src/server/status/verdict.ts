import type { Summary, Verdict } from '../../peer/pulse/report.ts';

/** A share below the first is a failure, and below the second a weakness. */
const [POOR, GOOD] = [0.5, 0.8];
/** The share of phones that must be stuck, or have had a failure, before it is the venue's doing. */
const MANY = 0.2;

const CAUSES: Record<keyof Summary['stuck'], { cause: string; cure: string }> = {
  unreachable: {
    cause:
      'The Wi-Fi probably keeps its users apart or blocks multicast, or they are on different networks.',
    cure: 'Ask the operator to turn off client isolation, or run a seed on the venue’s network.',
  },
  'mobile-data': {
    cause: 'They are on mobile data.',
    cure: 'Ask visitors to join the Wi-Fi, and to stay on it even with no internet.',
  },
  'no-address': {
    cause: 'Their browsers find no address, as on a network with no default route, or with a VPN.',
    cure: 'Ask the operator to give out a default route, even one that leads nowhere.',
  },
};

type Reason = Verdict['reasons'][number] & { level?: 'no' | 'partly' };

const percent = (share: number): string => `${Math.round(100 * share)}%`;

function* reasonsOf(summary: Summary): Iterable<Reason> {
  const { awake, linked, stuck, stuckWithSeed, essentials, newest, seeds, withSeed, failing } =
    summary;
  const causes = (Object.keys(CAUSES) as (keyof typeof CAUSES)[]).sort(
    (a, b) => stuck[b] - stuck[a],
  );
  const stuckCount = causes.reduce((sum, cause) => sum + stuck[cause], 0);
  const isSeeded = seeds.some(({ missing }) => missing === 0) && (withSeed ?? 0) >= POOR;

  if (stuckCount >= Math.max(2, MANY * awake)) {
    const { cause, cure } = CAUSES[causes[0] as keyof typeof CAUSES];
    const text = `${stuckCount} of ${awake} phones see others and cannot link to them. ${cause}`;
    if (stuckWithSeed >= GOOD * stuckCount)
      yield {
        level: 'partly',
        text,
        cure: 'A seed carries them for now. Keep it running, and add a second.',
      };
    else yield { level: stuckCount >= POOR * awake ? 'no' : 'partly', text, cure };
  } else if (linked !== null && linked < GOOD) {
    const text =
      awake === 1
        ? 'The only phone here is linked to nothing.'
        : `Only ${percent(linked)} of the phones are linked.`;
    yield {
      level: awake > 1 && linked < POOR ? 'no' : 'partly',
      text,
      cure: 'Links take a few seconds. If this lasts, run the rehearsal.',
    };
  }
  if (essentials === null) {
    if (!isSeeded)
      yield {
        level: 'partly',
        text: 'No file is marked essential, so phones hold only what they happen to have.',
        cure: 'List what everyone needs under "essential".',
      };
  } else if (essentials < GOOD) {
    const level = isSeeded ? undefined : essentials < MANY ? 'no' : 'partly';
    yield {
      ...(level && { level }),
      text: `Only ${percent(essentials)} of the phones hold all the essential files.`,
      cure: 'They fetch them while the page is open. Keep those files small.',
    };
  }
  if (newest !== null && newest < GOOD)
    yield {
      level: 'partly',
      text: `Only ${percent(newest)} of the phones know of the newest release.`,
      cure: 'It spreads within a minute or so, unless the host caches the catalogue.',
    };
  if (seeds.length === 0 && (withSeed ?? 0) < POOR) {
    yield {
      level: 'partly',
      text: 'No seed is in reach, so phones that arrive during an outage could not join by themselves.',
      cure: 'Run "hopcache seed" on a laptop on the venue’s network.',
    };
  } else if (!withSeed) {
    yield {
      level: 'partly',
      text: 'A seed is running, but no phone is linked to it.',
      cure: 'Put it on the visitors’ network, and let its UDP port through its firewall.',
    };
  } else if (seeds.length > 0 && seeds.every(({ missing }) => missing > 0)) {
    yield {
      level: 'partly',
      text: 'No seed has the whole site.',
      cure: 'Let it reach the site, and check its disk.',
    };
  }
  if (failing >= Math.max(2, MANY * awake))
    yield {
      level: 'partly',
      text: `${failing} phones have lately asked for something in vain.`,
      cure: 'Run a seed, which holds every file.',
    };
}

/** Whether the crowd would survive an outage now, and what stands in the way. */
export function verdictOf(summary: Summary): Verdict {
  if (summary.awake === 0)
    return {
      level: 'unknown',
      reasons: [
        {
          text: 'No phone has the site open just now.',
          cure: 'Open it on two phones, or run the rehearsal.',
        },
      ],
    };
  const all = [...reasonsOf(summary)];
  const level =
    (['no', 'partly'] as const).find((each) => all.some((reason) => reason.level === each)) ??
    'yes';
  const reasons = all.toSorted((a, b) => Number(b.level === 'no') - Number(a.level === 'no'));
  return { level, reasons: reasons.map(({ text, cure }) => ({ text, cure })) };
}
