import {
  planJobs,
  readScenario,
  SETTING_RULES,
  SettingError,
  type Job,
  type Settings,
} from '../sim/index.ts';

/** All that decides a run. It is the page's query: `?scenario=clir&schemes=clir,none&seed=2&nodes=25`. */
export interface Setup {
  scenario: string;
  /** One, or two side by side. */
  schemes: string[];
  seed: number;
  set: Settings;
  /** Names in the address that are no setting, such as `utm_source`. */
  ignored?: string[];
}

/** A picture of more is no use, and a run of more would hold the tab for minutes. */
const MOST_NODES = 5000;
const MOST_DOCUMENTS = 100_000;

export function valueOf(text: string): Settings[string] {
  if (text === 'true' || text === 'false') return text === 'true';
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

const isSetting = (name: string): boolean => Object.hasOwn(SETTING_RULES, name);

export function readSetup(search: string): Setup {
  const {
    scenario = 'lim-zipf',
    schemes = 'simple-search,adaptive',
    seed = '1',
    ...set
  } = Object.fromEntries(new URLSearchParams(search));
  const ignored = Object.keys(set).filter((name) => !isSetting(name));
  return {
    scenario,
    schemes: schemes.split(',').filter(Boolean),
    seed: Number(seed),
    set: Object.fromEntries(
      Object.entries(set)
        .filter(([name]) => isSetting(name))
        .map(([name, text]) => [name, valueOf(text)]),
    ),
    ...(ignored.length > 0 && { ignored }),
  };
}

export function writeSetup({ scenario, schemes, seed, set }: Setup): string {
  const all = Object.entries({ scenario, schemes: schemes.join(), seed, ...set });
  const query = new URLSearchParams(all.map(([name, value]) => [name, String(value)]));
  return `?${query.toString().replaceAll('%2C', ',')}`;
}

/** The lab measures from the start unless told otherwise, so that its plots have something to show. */
const settingsOf = (set: Settings): Settings => ({ warmUp: 0, ...set });

/** The command that gives the numbers which a run ends with. */
export function commandOf({ scenario, schemes, seed, set }: Setup): string {
  const word = (text: string): string => (/^[\w,.=+-]+$/.test(text) ? text : JSON.stringify(text));
  const settings = Object.entries(settingsOf(set)).map(
    ([name, value]) => `--set ${word(`${name}=${value}`)}`,
  );
  return [
    `hopcache sim ${scenario} --scheme ${word(schemes.join())} --seed ${seed}`,
    ...settings,
  ].join(' ');
}

export function jobsOf({ scenario, schemes, seed, set }: Setup): Job[] {
  if (schemes.length < 1 || schemes.length > 2)
    throw new SettingError('Choose one scheme, or two.');
  if (seed !== seed >>> 0) throw new SettingError('The seed must be a whole number, 0 or more.');
  const jobs = planJobs(readScenario(scenario), { schemes, set: settingsOf(set) });
  const { nodes, gateways, documents } = (jobs[0] as Job).settings;
  if (Number(nodes) + Number(gateways) > MOST_NODES || Number(documents) > MOST_DOCUMENTS) {
    throw new SettingError(
      `The lab shows up to ${MOST_NODES} nodes and ${MOST_DOCUMENTS} documents. For more, use hopcache sim.`,
    );
  }
  return jobs;
}
