import {
  about,
  aboutShare,
  above,
  all,
  ascending,
  below,
  belowTheRest,
  between,
  everywhere,
  falls,
  flat,
  over,
  ratio,
  rises,
  similar,
  under,
  type Verdict,
} from '../../checks.ts';
import type { Curves } from '../../curves.ts';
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
  'DPIP and Simple Search have the fewest hits': below(
    ['dpip', SEARCH].map((label) => hits(s, label)),
    caching(s, 'dpip', SEARCH).map((label) => hits(s, label)),
  ),
  'At 1 m/s, CLIR, COOP and HybridCache have similar remote hits': similar(
    ...s.each(['clir', 'coop', HYBRID], REMOTE, 1),
  ),
  'MobEye has the most remote hits': highest(s, ['mobeye'], REMOTE),
  'Hardly any redirection of DPIP or HybridCache works': all(
    ...s.each(['dpip', HYBRID], REDIRECTS).map((share) => under(share, NEARLY_NONE)),
  ),
  "About four in five of COOP's redirections work": aboutShare(s.of('coop', REDIRECTS), 0.8),
});

export const speed = figure(2, 'speed', 'speed', (s) => ({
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
  'Speed gives DPIP more remote hits, and helps its redirections': all(
    rises(s, ['dpip'], REMOTE),
    rises(s, ['dpip'], REDIRECTS),
  ),
  'Speed costs CLIR and HybridCache remote hits': falls(s, ['clir', HYBRID], REMOTE),
  "Speed leaves COOP's remote hits as they are": flat(s, ['coop'], REMOTE),
  'At 1 m/s, MobEye, CLIR, COOP and Simple Search each get 580 to 620 documents (Figure 6)': all(
    ...s.each(['mobeye', 'clir', 'coop', SEARCH], SERVED, 1).map((each) => between(each, 580, 620)),
  ),
}));

export const nodes = figure(3, 'nodes', 'the number of nodes', (s) => ({
  'With 25 nodes, MobEye and Simple Search get more documents than COOP and DPIP': above(
    s.each(['mobeye', SEARCH], SERVED, 25),
    s.each(['coop', 'dpip'], SERVED, 25),
  ),
  'HybridCache gets more documents than no cache, and fewer than the rest but DPIP': all(
    above(s.of(HYBRID, SERVED), s.of('none', SERVED)),
    belowTheRest([s.of(HYBRID, SERVED)], s.each(caching(s, HYBRID, 'dpip'), SERVED)),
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
  'With 25 nodes MobEye is among the two that make least traffic': below(
    s.of('mobeye', TRAFFIC, 25),
    ascending(s.each(s.others('mobeye'), TRAFFIC, 25)).slice(1, 2),
  ),
  'With 100 nodes MobEye makes the most traffic': highest(s, ['mobeye'], TRAFFIC, 100),
  'With 25 nodes MobEye and Simple Search answer soonest': lowest(s, ['mobeye', SEARCH], DELAY, 25),
  "MobEye's delay grows with the nodes": rises(s, ['mobeye'], DELAY),
  "Simple Search's delay stays level": flat(s, [SEARCH], DELAY),
  'CLIR and HybridCache answer sooner with more than 25 nodes': falls(s, ['clir', HYBRID], DELAY),
  'DPIP and COOP are the slowest': highest(s, ['dpip', 'coop'], DELAY),
  'With 25 nodes all schemes time out alike': similar(...s.each(s.labels, TIMEOUTS, 25)),
  'Timeouts fall from 25 to 50 nodes, DPIP apart': falls(s, s.others('dpip'), TIMEOUTS, 25, 50),
  "More nodes leave DPIP's timeouts as they are": flat(s, ['dpip'], TIMEOUTS),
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
