import { EVICTION_SETTINGS } from '../../schemes/eviction/table.ts';
import { checkSettings, SCHEME_RULES, SettingError, type Rule } from '../../schemes/settings.ts';
import { DEFAULT_SCHEME } from '../../schemes/default-scheme.ts';
import { findScheme, SCHEME_NAMES } from '../../schemes/table.ts';
import { readScenario } from './scenarios/read.ts';
import { conflictIn, SIM_DEFAULTS, SIM_RULES, type SimSettings } from './settings.ts';
import { defaultsOfTrace, nodesOfTrace } from './trace-settings.ts';
import type { Contender, Job, PlanOptions, Scenario, Settings, Sweep } from './types.ts';

type Entrant = Required<Exclude<Contender, string>>;

/** Every setting that can be set or swept: the simulator's, and those of all schemes. */
export const SETTING_RULES: Record<string, Rule> = { ...SCHEME_RULES, ...SIM_RULES };

const reads = (scheme: string, setting: string): boolean =>
  Object.hasOwn(SIM_RULES, setting) ||
  // Any scheme can be given any eviction policy.
  Object.values(EVICTION_SETTINGS).includes(setting) ||
  Object.hasOwn(findScheme(scheme).defaults, setting);

const readBy = <T>(scheme: string, values: Record<string, T>): Record<string, T> =>
  Object.fromEntries(Object.entries(values).filter(([name]) => reads(scheme, name)));

function checked(values: Record<string, unknown> = {}, scheme?: string): Settings {
  const isEndless = (name: string, value: unknown): boolean =>
    (value === Infinity || value === 'Infinity') && !!SETTING_RULES[name]?.accepts('inf');
  const settings = Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, isEndless(name, value) ? 'inf' : value]),
  );
  const rules = scheme === undefined ? SETTING_RULES : readBy(scheme, SETTING_RULES);
  checkSettings(settings, rules, scheme ?? 'The simulator');
  return settings;
}

function findSweep({ name, sweeps = {} }: Scenario, wanted: string): Sweep {
  if (Object.hasOwn(sweeps, wanted)) return sweeps[wanted] as Sweep;
  const names = Object.keys(sweeps).join(', ');
  const valid = names ? `Its sweeps are ${names}.` : 'It has none.';
  throw new SettingError(`${name} has no sweep "${wanted}". ${valid}`);
}

function entrantOf(contender: Contender): Entrant {
  if (typeof contender === 'string') return entrantOf({ scheme: contender });
  const { scheme, label = scheme, settings = {} } = contender;
  return { scheme, label, settings };
}

function chooseEntrants(scenario: Scenario, sweep?: Sweep, names?: readonly string[]): Entrant[] {
  const usual = (sweep?.schemes ?? scenario.schemes ?? [DEFAULT_SCHEME]).map(entrantOf);
  if (!names?.length) return usual;
  const known = [...usual, ...(scenario.schemes ?? []).map(entrantOf)];
  return [...new Set(names)].map((name) => {
    const entrant = known.find(({ label }) => label === name);
    if (entrant || SCHEME_NAMES.includes(name)) return entrant ?? entrantOf(name);
    const valid = new Set([...SCHEME_NAMES, ...known.map(({ label }) => label)]);
    throw new SettingError(
      `There is no scheme "${name}". The schemes are ${[...valid].join(', ')}.`,
    );
  });
}

function pointsOf(vary: Record<string, readonly unknown[]>): Settings[] {
  let points: Settings[] = [{}];
  for (const [name, values] of Object.entries(vary)) {
    if (values.length === 0) throw new SettingError(`The sweep of ${name} has no values.`);
    const steps = values.map((value) => checked({ [name]: value }));
    points = points.flatMap((point) => steps.map((step) => ({ ...point, ...step })));
  }
  return points;
}

function checkSomeoneReads(setting: string, entrants: readonly Entrant[]): void {
  if (entrants.some(({ scheme }) => reads(scheme, setting))) return;
  const readers = SCHEME_NAMES.filter((scheme) => reads(scheme, setting)).join(', ');
  throw new SettingError(`No chosen scheme reads ${setting}. It is a setting of ${readers}.`);
}

/**
 * One job for each scheme at each point of the sweep. `source` is a scenario's name or its parsed
 * JSON. Throws a `SettingError`, whose message is ready to show, for anything that is not valid.
 */
export function planJobs(source: unknown, options: PlanOptions = {}): Job[] {
  const scenario = readScenario(source);
  const sweep = options.sweep === undefined ? undefined : findSweep(scenario, options.sweep);
  const entrants = chooseEntrants(scenario, sweep, options.schemes);
  const set = checked(options.set);
  const unset = Object.entries(sweep?.vary ?? {}).filter(([name]) => !Object.hasOwn(set, name));
  const points = pointsOf({ ...Object.fromEntries(unset), ...options.vary });
  const asked = Object.keys({ ...set, ...options.vary });
  for (const setting of asked) checkSomeoneReads(setting, entrants);
  for (const [scheme, own] of Object.entries(scenario.schemeSettings ?? {})) checked(own, scheme);

  const { movement, contacts } = options;
  const trace = { ...(movement && { movement }), ...(contacts && { contacts }) };
  const fromTrace = defaultsOfTrace(options);
  if ((movement || contacts) && asked.includes('nodes')) {
    throw new SettingError('nodes cannot be set, since the trace decides it.');
  }

  const jobFor = ({ scheme, label, settings: own }: Entrant, varied: Settings): Job => {
    const base: Settings = {
      ...findScheme(scheme).defaults,
      ...SIM_DEFAULTS,
      ...checked(scenario.settings),
      ...checked(scenario.schemeSettings?.[scheme]),
      ...checked(sweep?.settings),
      ...checked(own, scheme),
      ...fromTrace,
    };
    const settings = readBy(scheme, { ...base, ...set, ...varied });
    const sim = settings as SimSettings;
    // A run that is made shorter or longer keeps the same share for its warm-up.
    if (asked.includes('duration') && !asked.includes('warmUp') && !('warmUp' in varied)) {
      sim.warmUp = (Number(base.warmUp) * sim.duration) / Number(base.duration);
    }
    sim.nodes = nodesOfTrace(options, sim) ?? sim.nodes;
    if ((movement || contacts) && sim.medium === 'overlay' && !sim.linkByRange) {
      throw new SettingError(
        'A trace needs a radio medium, or linkByRange: the overlay takes no account of place.',
      );
    }
    const conflict = conflictIn(sim);
    if (conflict) throw new SettingError(conflict);
    return { scenario: scenario.name, scheme, label, settings, varied, ...trace };
  };
  return points.flatMap((point) => entrants.map((entrant) => jobFor(entrant, point)));
}
