import {
  about,
  aboutShare,
  above,
  aboveTheRest,
  all,
  below,
  descending,
  everywhere,
  falls,
  flat,
  over,
  ratio,
  rises,
  similar,
  under,
} from '../../checks.ts';
import {
  caching,
  DELAY,
  figure,
  highest,
  hits,
  HYBRID,
  LOCAL,
  lowest,
  NEARLY_NONE,
  REDIRECTS,
  REMOTE,
  SEARCH,
  SERVED,
  TIMEOUTS,
  timesClir,
  TRAFFIC,
} from './panels.ts';

export const interval = figure(4, 'interval', 'the time between requests', (s) => ({
  'At 5 s, HybridCache and Simple Search get about 45% fewer documents than CLIR': all(
    ...[HYBRID, SEARCH].map((label) =>
      aboutShare(ratio(s.of(label, SERVED, 5), s.of('clir', SERVED, 5)), 0.55),
    ),
  ),
  'At 5 s, DPIP and Simple Search make less traffic than no cache': below(
    s.each(['dpip', SEARCH], TRAFFIC, 5),
    s.of('none', TRAFFIC, 5),
  ),
  'At 5 s, HybridCache makes traffic like that of no cache, and CLIR more': all(
    similar(...s.each([HYBRID, 'none'], TRAFFIC, 5)),
    above(s.of('clir', TRAFFIC, 5), s.of('none', TRAFFIC, 5)),
  ),
  'Lighter load makes less traffic': falls(s, s.labels, TRAFFIC),
  'At 5 s, COOP and MobEye make the most traffic': highest(s, ['coop', 'mobeye'], TRAFFIC, 5),
  'At 50 s, CLIR and HybridCache make less traffic than no cache': below(
    s.each(['clir', HYBRID], TRAFFIC, 50),
    s.of('none', TRAFFIC, 50),
  ),
  'CLIR has the lowest delay at every load': everywhere(s, (at) =>
    lowest(s, ['clir'], DELAY, Number(at)),
  ),
  "Simple Search's delay is like that of no cache": similar(...s.each([SEARCH, 'none'], DELAY)),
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

export const ttl = figure(5, 'ttl', 'the TTL', (s) => ({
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
  'The schemes that flood have the most hits': aboveTheRest(
    ['mobeye', 'coop'].map((label) => hits(s, label)),
    s.others('mobeye', 'coop').map((label) => hits(s, label)),
  ),
  "A longer TTL spoils HybridCache's redirections": falls(s, [HYBRID], REDIRECTS),
}));

export const zipf = figure(6, 'zipf', 'the Zipf slope', (s) => ({
  'A steeper slope brings more documents': rises(s, caching(s, 'dpip'), SERVED),
  'HybridCache gets about as many documents as no cache': similar(
    ...s.each([HYBRID, 'none'], SERVED),
  ),
  "A steeper slope widens CLIR's lead in traffic over MobEye and COOP": all(
    ...['mobeye', 'coop'].map((rival) =>
      all(
        over(timesClir(s, rival, TRAFFIC, 1), 1),
        above(timesClir(s, rival, TRAFFIC, 1), timesClir(s, rival, TRAFFIC, 0.4)),
      ),
    ),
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

export const cacheSize = figure(7, 'cacheSize', 'the cache size', (s) => ({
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
  'With 10 places, HybridCache times out more than no cache, and its redirections fail': all(
    above(s.of(HYBRID, TIMEOUTS, 10), s.of('none', TIMEOUTS, 10)),
    under(s.of(HYBRID, REDIRECTS, 10), NEARLY_NONE),
  ),
  'Simple Search times out more than CLIR, and less than no cache': descending(
    s.each(['none', SEARCH, 'clir'], TIMEOUTS),
  ),
  'A larger cache makes CLIR time out less': falls(s, ['clir'], TIMEOUTS),
  'A larger cache gives more local hits': rises(s, caching(s), LOCAL),
  'A larger cache gives more remote hits': rises(s, caching(s), REMOTE),
  "With 10 places, about 90% of CLIR's redirections work, and 65% of COOP's": all(
    aboutShare(s.of('clir', REDIRECTS, 10), 0.9),
    aboutShare(s.of('coop', REDIRECTS, 10), 0.65),
  ),
  'A larger cache helps the redirections of CLIR and COOP': rises(s, ['clir', 'coop'], REDIRECTS),
}));
