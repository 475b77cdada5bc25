import {
  about,
  aboutShare,
  between,
  above,
  all,
  below,
  everywhere,
  falls,
  flat,
  over,
  ratio,
  rises,
  similar,
  under,
  type Verdict,
} from '../checks.ts';
import type { MetricName } from '../../src/sim/metrics/table.ts';
import type { Curves, Quantity } from '../curves.ts';
import type { Figure, Paper } from '../paper.ts';

const [SEARCH, HYBRID] = ['simple-search', 'hybrid-cache'];
const [SERVED, TRAFFIC, DELAY] = ['servedPerNode', 'bytesPerNode', 'delayMs'] as const;
const [TIMEOUTS, REDIRECTS] = ['timeouts', 'redirectHits'] as const;
const [LOCAL, REMOTE] = ['localOfRequests', 'remoteOfRequests'] as const;

/** What we take "close to 100%" and "close to zero" to mean. */
const [NEARLY_ALL, NEARLY_NONE] = [0.9, 0.1];

const caching = (s: Curves, ...except: string[]): string[] => s.others('none', ...except);

const lowest = (s: Curves, labels: string[], metric: MetricName, step?: number): Verdict =>
  below(s.each(labels, metric, step), s.each(s.others(...labels), metric, step));

const highest = (s: Curves, labels: string[], metric: MetricName, step?: number): Verdict =>
  above(s.each(labels, metric, step), s.each(s.others(...labels), metric, step));

const timesClir = (s: Curves, label: string, metric: MetricName): Quantity =>
  ratio(s.of(label, metric), s.of('clir', metric));

/** The paper measures for 16,000 s, and our runs may be shorter. */
const inPaperRun = (s: Curves, { name, samples }: Quantity): Quantity => ({
  name,
  samples: samples.map((count) => (count * 16_000) / s.measuredSeconds),
});

/** What the paper's conclusions say of every experiment. */
const overall = (s: Curves): Record<string, Verdict> => ({
  'CLIR has the lowest delay': lowest(s, ['clir'], DELAY),
  'CLIR makes the least traffic': lowest(s, ['clir'], TRAFFIC),
  'CLIR gets about as many documents as MobEye and COOP, or more': all(
    ...['mobeye', 'coop'].map((rival) => under(timesClir(s, rival, SERVED), 1.1)),
  ),
  "Nearly all of CLIR's redirections work": over(s.of('clir', REDIRECTS), NEARLY_ALL),
  'DPIP gets the fewest documents': lowest(s, ['dpip'], SERVED),
});

/** Figures 2 to 7 have the same six panels. The paper stacks the two kinds of hit in one. */
const figure = (
  number: number,
  sweep: string,
  topic: string,
  claims: Figure['claims'],
): Figure => ({
  name: `clir-${number}`,
  title: `Figure ${number}: ${topic}`,
  experiments: [{ scenario: 'clir', sweep }],
  charts: (s) => [
    s.chart('(a) Documents received', SERVED),
    s.chart('(b) Traffic', TRAFFIC),
    s.chart('(c) Delay', DELAY),
    s.chart('(d) Timeouts', TIMEOUTS),
    s.chart('(e) Local hits', LOCAL, caching(s)),
    s.chart('(e) Remote hits', REMOTE, caching(s)),
    s.chart('(f) Redirection hits', REDIRECTS, ['clir', 'coop', 'dpip', HYBRID]),
  ],
  claims: (s) => ({ ...overall(s), ...claims(s) }),
});

/** What the paper says of Figure 2 at any speed. */
const atAnySpeed = (s: Curves): Record<string, Verdict> => ({
  'Only CLIR and HybridCache make less traffic than no cache': all(
    below(s.each(['clir', HYBRID], TRAFFIC), s.of('none', TRAFFIC)),
    above(s.each(caching(s, 'clir', HYBRID), TRAFFIC), s.of('none', TRAFFIC)),
  ),
  'MobEye makes the most traffic': highest(s, ['mobeye'], TRAFFIC),
  "MobEye and COOP make two to three times CLIR's traffic": all(
    ...['mobeye', 'coop'].map((rival) => about(timesClir(s, rival, TRAFFIC), 2, 3)),
  ),
  "COOP's delay is at least five times any other's": all(
    ...caching(s, 'coop').map((other) => over(ratio(s.of('coop', DELAY), s.of(other, DELAY)), 5)),
  ),
  'CLIR and HybridCache have the two lowest delays': lowest(s, ['clir', HYBRID], DELAY),
  "Simple Search's delay is like that of no cache": similar(...s.each([SEARCH, 'none'], DELAY)),
  "MobEye has about twice CLIR's delay, and DPIP three times": all(
    about(timesClir(s, 'mobeye', DELAY), 2),
    about(timesClir(s, 'dpip', DELAY), 3),
  ),
  'Only DPIP times out more than no cache': all(
    above(s.of('dpip', TIMEOUTS), s.of('none', TIMEOUTS)),
    below(s.each(caching(s, 'dpip'), TIMEOUTS), s.of('none', TIMEOUTS)),
  ),
  'MobEye and COOP time out less than CLIR': below(
    s.each(['mobeye', 'coop'], TIMEOUTS),
    s.of('clir', TIMEOUTS),
  ),
  'DPIP has the fewest local hits': below(s.of('dpip', LOCAL), s.each(caching(s, 'dpip'), LOCAL)),
  'The other schemes have similar local hits': similar(...s.each(caching(s, 'dpip'), LOCAL)),
  'MobEye has the most remote hits': highest(s, ['mobeye'], REMOTE),
  'Hardly any redirection of DPIP or HybridCache works': all(
    ...s.each(['dpip', HYBRID], REDIRECTS).map((share) => under(share, NEARLY_NONE)),
  ),
  "About four in five of COOP's redirections work": aboutShare(s.of('coop', REDIRECTS), 0.8),
});

/** Hints go stale only as caches turn over, which a short run may hide. */
const wholeRun: Figure = {
  name: 'clir-whole',
  title: "Figure 2 at 1 m/s, for the paper's whole run",
  isWhole: true,
  experiments: [{ scenario: 'clir', vary: { speed: [1] } }],
  charts: () => [],
  claims: (s) => ({ ...overall(s), ...atAnySpeed(s) }),
};

const speed = figure(2, 'speed', 'speed', (s) => ({
  ...atAnySpeed(s),
  'DPIP gets more documents at higher speed': rises(s, ['dpip'], SERVED),
  'Above 1 m/s, Simple Search and HybridCache get fewer documents than MobEye, CLIR and COOP':
    everywhere(
      s,
      (at) =>
        below(s.each([SEARCH, HYBRID], SERVED, at), s.each(['mobeye', 'clir', 'coop'], SERVED, at)),
      [3, 5],
    ),
  'Speed hardly changes traffic, DPIP apart': flat(s, caching(s, 'dpip'), TRAFFIC),
  "DPIP's traffic grows with speed": rises(s, ['dpip'], TRAFFIC),
  'DPIP times out less at higher speed': falls(s, ['dpip'], TIMEOUTS),
  'Speed costs CLIR and HybridCache remote hits': falls(s, ['clir', HYBRID], REMOTE),
  "Speed leaves COOP's remote hits as they are": flat(s, ['coop'], REMOTE),
}));

const nodes = figure(3, 'nodes', 'the number of nodes', (s) => ({
  'With 25 nodes, MobEye and Simple Search get more documents than COOP and DPIP': above(
    s.each(['mobeye', SEARCH], SERVED, 25),
    s.each(['coop', 'dpip'], SERVED, 25),
  ),
  'Past 50 nodes, MobEye and Simple Search get fewer documents': falls(
    s,
    ['mobeye', SEARCH],
    SERVED,
    50,
  ),
  'Past 50 nodes, CLIR, COOP and HybridCache hold level': flat(
    s,
    ['clir', 'coop', HYBRID],
    SERVED,
    50,
  ),
  'Traffic grows with the nodes under MobEye, COOP and DPIP': rises(
    s,
    ['mobeye', 'coop', 'dpip'],
    TRAFFIC,
  ),
  'With 100 nodes MobEye makes the most traffic': highest(s, ['mobeye'], TRAFFIC, 100),
  'With 25 nodes MobEye and Simple Search answer soonest': lowest(s, ['mobeye', SEARCH], DELAY, 25),
  "MobEye's delay grows with the nodes": rises(s, ['mobeye'], DELAY),
  "Simple Search's delay stays level": flat(s, [SEARCH], DELAY),
  'CLIR and HybridCache answer sooner with more than 25 nodes': falls(s, ['clir', HYBRID], DELAY),
  'With 25 nodes all schemes time out alike': similar(...s.each(s.labels, TIMEOUTS, 25)),
  'Timeouts fall from 25 to 50 nodes, DPIP apart': falls(s, s.others('dpip'), TIMEOUTS, 25, 50),
  'MobEye times out more with 100 nodes than with 75': rises(s, ['mobeye'], TIMEOUTS, 75),
  'With 100 nodes CLIR times out less than any scheme but COOP': below(
    s.of('clir', TIMEOUTS, 100),
    s.each(s.others('clir', 'coop'), TIMEOUTS, 100),
  ),
  'Past 50 nodes, Simple Search and MobEye have fewer remote hits': falls(
    s,
    [SEARCH, 'mobeye'],
    REMOTE,
    50,
  ),
  'More nodes help the redirections of COOP and HybridCache': rises(s, ['coop', HYBRID], REDIRECTS),
}));

const interval = figure(4, 'interval', 'the time between requests', (s) => ({
  'At 5 s, HybridCache and Simple Search get about 45% fewer documents than CLIR': all(
    ...[HYBRID, SEARCH].map((label) =>
      aboutShare(ratio(s.of(label, SERVED, 5), s.of('clir', SERVED, 5)), 0.55),
    ),
  ),
  'At 5 s, DPIP and Simple Search make less traffic than no cache': below(
    s.each(['dpip', SEARCH], TRAFFIC, 5),
    s.of('none', TRAFFIC, 5),
  ),
  'At 5 s, COOP and MobEye make the most traffic': highest(s, ['coop', 'mobeye'], TRAFFIC, 5),
  'At 50 s, CLIR and HybridCache make less traffic than no cache': below(
    s.each(['clir', HYBRID], TRAFFIC, 50),
    s.of('none', TRAFFIC, 50),
  ),
  'CLIR has the lowest delay at every load': everywhere(s, (at) =>
    lowest(s, ['clir'], DELAY, Number(at)),
  ),
  'At 5 s, HybridCache is slower than no cache': above(
    s.of(HYBRID, DELAY, 5),
    s.of('none', DELAY, 5),
  ),
  'Every scheme but DPIP times out less than no cache': below(
    s.each(caching(s, 'dpip'), TIMEOUTS),
    s.of('none', TIMEOUTS),
  ),
  'At 5 s, CLIR times out less than Simple Search and HybridCache, and more than COOP and MobEye':
    all(
      below(s.of('clir', TIMEOUTS, 5), s.each([SEARCH, HYBRID], TIMEOUTS, 5)),
      above(s.of('clir', TIMEOUTS, 5), s.each(['coop', 'mobeye'], TIMEOUTS, 5)),
    ),
  'Lighter load gives CLIR, HybridCache and Simple Search more remote hits': rises(
    s,
    ['clir', HYBRID, SEARCH],
    REMOTE,
  ),
  'Lighter load gives the other schemes fewer': falls(s, ['mobeye', 'coop', 'dpip'], REMOTE),
  "At 5 s only about half of COOP's redirections work": aboutShare(s.of('coop', REDIRECTS, 5), 0.5),
  "At 50 s about 30% of HybridCache's redirections work": aboutShare(
    s.of(HYBRID, REDIRECTS, 50),
    0.3,
  ),
}));

const ttl = figure(5, 'ttl', 'the TTL', (s) => ({
  'MobEye and CLIR get the most documents': highest(s, ['mobeye', 'clir'], SERVED),
  'A longer TTL costs HybridCache documents': falls(s, [HYBRID], SERVED),
  'A longer TTL saves CLIR and HybridCache traffic': falls(s, ['clir', HYBRID], TRAFFIC),
  'CLIR and HybridCache make similar traffic': similar(...s.each(['clir', HYBRID], TRAFFIC)),
  'With the shortest TTL their delays are similar': similar(
    ...s.each(['clir', HYBRID], DELAY, 250),
  ),
  'A longer TTL slows HybridCache': rises(s, [HYBRID], DELAY),
  'A longer TTL speeds CLIR': falls(s, ['clir'], DELAY),
  'MobEye, DPIP and COOP are slower than no cache': above(
    s.each(['mobeye', 'dpip', 'coop'], DELAY),
    s.of('none', DELAY),
  ),
  'A longer TTL makes HybridCache time out more': rises(s, [HYBRID], TIMEOUTS),
  'A longer TTL gives every scheme more hits': rises(s, caching(s), 'hitRatio'),
  "A longer TTL spoils HybridCache's redirections": falls(s, [HYBRID], REDIRECTS),
}));

const zipf = figure(6, 'zipf', 'the Zipf slope', (s) => ({
  'A steeper slope brings more documents': rises(s, caching(s, 'dpip'), SERVED),
  'MobEye, CLIR, COOP and Simple Search each get 580 to 620 documents in 16,000 s': all(
    ...s
      .each(['mobeye', 'clir', 'coop', SEARCH], SERVED)
      .map((served) => between(inPaperRun(s, served), 580, 620)),
  ),
  'Only CLIR is faster than no cache at every slope': all(
    everywhere(s, (at) => below(s.of('clir', DELAY, at), s.of('none', DELAY, at))),
    above(s.each(caching(s, 'clir'), DELAY, 0.4), s.of('none', DELAY, 0.4)),
  ),
  'At slope 1, Simple Search and HybridCache are faster than no cache too': below(
    s.each([SEARCH, HYBRID], DELAY, 1),
    s.of('none', DELAY, 1),
  ),
  "COOP's delay is about a second": about(s.of('coop', DELAY), 1000),
  'DPIP times out most': highest(s, ['dpip'], TIMEOUTS),
  'A steeper slope gives more local hits': rises(s, caching(s), LOCAL),
  'CLIR and MobEye have the most local hits': highest(s, ['clir', 'mobeye'], LOCAL),
  "A steeper slope spoils COOP's redirections": falls(s, ['coop'], REDIRECTS),
}));

const cacheSize = figure(7, 'cacheSize', 'the cache size', (s) => ({
  'MobEye, CLIR, COOP and Simple Search get more documents than no cache at every size': everywhere(
    s,
    (at) => above(s.each(['mobeye', 'clir', 'coop', SEARCH], SERVED, at), s.of('none', SERVED, at)),
  ),
  'With 10 places, HybridCache gets fewer documents than no cache': below(
    s.of(HYBRID, SERVED, 10),
    s.of('none', SERVED, 10),
  ),
  'Simple Search and DPIP make traffic like that of no cache': similar(
    ...s.each([SEARCH, 'dpip', 'none'], TRAFFIC),
  ),
  "COOP makes about 1.5 times CLIR's traffic, and MobEye twice": all(
    about(timesClir(s, 'coop', TRAFFIC), 1.5),
    about(timesClir(s, 'mobeye', TRAFFIC), 2),
  ),
  'A larger cache saves CLIR and HybridCache traffic': falls(s, ['clir', HYBRID], TRAFFIC),
  "It leaves the other schemes' traffic as it is": flat(s, caching(s, 'clir', HYBRID), TRAFFIC),
  'With 10 places, HybridCache is slower than no cache': above(
    s.of(HYBRID, DELAY, 10),
    s.of('none', DELAY, 10),
  ),
  'A larger cache makes CLIR time out less': falls(s, ['clir'], TIMEOUTS),
  'A larger cache gives more local hits': rises(s, caching(s), LOCAL),
  'A larger cache gives more remote hits': rises(s, caching(s), REMOTE),
  'A larger cache helps the redirections of CLIR and COOP': rises(s, ['clir', 'coop'], REDIRECTS),
}));

export const clir: Paper = {
  name: 'clir',
  title: 'González-Cañete, Casilari and Triviño-Cabrera 2012',
  sizes: {
    // 1,200 s is about the time that a node takes to fill its cache.
    full: { seeds: 3, set: { duration: 2400, warmUp: 1200 } },
    quick: { seeds: 2, set: { duration: 60 } },
  },
  figures: [wholeRun, speed, { ...nodes, illustration: 1 }, interval, ttl, zipf, cacheSize],
};
