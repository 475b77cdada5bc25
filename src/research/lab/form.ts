import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { repeat } from 'lit/directives/repeat.js';
import { SCHEME_NAMES } from '../../schemes/table.ts';
import { SCENARIOS, SETTING_RULES, type Job } from '../sim/index.ts';
import { valueOf, type Setup } from './setup.ts';

const COMMON = [
  'nodes',
  'gateways',
  'range',
  'speed',
  'cacheSize',
  'documents',
  'zipf',
  'interval',
  'hopLimit',
];

let hasOpened = false;

const textOf = ({ target }: Event): string => (target as HTMLInputElement).value;

function menu(
  label: string,
  options: string[],
  chosen: string,
  choose: (option: string) => void,
): TemplateResult {
  return html`<label
    >${label}
    <select @change=${(event: Event) => choose(textOf(event))}>
      ${[...new Set([...options, chosen])].map((option) => html`<option value=${option} .selected=${live(option === chosen)}>${option || '(no second)'}</option>`)}
    </select>
  </label>`;
}

/** `jobs` are those of the last set-up that was valid, and `problem` is what is wrong with this one. */
export function setupForm(
  setup: Setup,
  jobs: Job[],
  problem: string,
  change: (setup: Setup) => void,
): TemplateResult {
  const scenario = Object.hasOwn(SCENARIOS, setup.scenario) ? SCENARIOS[setup.scenario] : undefined;
  const labels = (scenario?.schemes ?? []).map((each) =>
    typeof each === 'string' ? each : (each.label ?? each.scheme),
  );
  const schemes = [...SCHEME_NAMES, ...labels];
  const [first = '', second = ''] = setup.schemes;
  const names = new Set([
    ...jobs.flatMap(({ settings }) => Object.keys(settings)),
    ...Object.keys(setup.set),
  ]);
  const others = [...names].filter((name) => !COMMON.includes(name)).sort();
  // The one that was changed last, among those that the problem names.
  const wrong = ['seed', ...Object.keys(setup.set)].findLast((name) =>
    problem.split(/\W+/).includes(name),
  );
  const fault = (name: string): unknown =>
    name === wrong ? html`<p id="fault" class="fault">${problem}</p>` : nothing;
  // It opens for a setting inside it, and then stays as the reader leaves it.
  hasOpened ||= others.some((name) => name in setup.set);
  const setSchemes = (...names: string[]): void =>
    change({ ...setup, schemes: [...new Set(names.filter(Boolean))] });
  const setting = (name: string): TemplateResult => {
    const rule = Object.hasOwn(SETTING_RULES, name) ? SETTING_RULES[name] : undefined;
    const set = (event: Event): void => {
      const rest = Object.entries(setup.set).filter(([each]) => each !== name);
      const text = textOf(event).trim();
      change({
        ...setup,
        set: Object.fromEntries(text ? [...rest, [name, valueOf(text)]] : rest),
      });
    };
    const values =
      name in setup.set
        ? [setup.set[name]]
        : [...new Set(jobs.flatMap(({ settings }) => settings[name] ?? []))];
    return html`<label
        class=${name in setup.set ? 'is-set' : ''}
        title=${rule ? `${rule.about}: ${rule.expects}` : ''}
      >
        ${name}
        <input
          .value=${live(values.length === 1 ? String(values[0]) : '')}
          placeholder=${values.length > 1 ? values.join(' / ') : nothing}
          title=${values.length > 1 ? values.join(' / ') : nothing}
          aria-invalid=${name === wrong}
          aria-describedby=${name === wrong ? 'fault' : nothing}
          @change=${set}
        /> </label
      >${fault(name)}`;
  };

  const toScenario = (name: string): void => {
    const known = setup.schemes.filter((each) => SCHEME_NAMES.includes(each));
    change({ ...setup, scenario: name, set: {}, schemes: known.length > 0 ? known : ['adaptive'] });
  };
  return html`<form
    class="card setup"
    aria-label="Set-up"
    @submit=${(event: Event) => event.preventDefault()}
  >
    ${menu('Scenario', Object.keys(SCENARIOS), setup.scenario, toScenario)}
    <p class="quiet">${scenario?.about}</p>
    ${menu('Scheme', schemes, first, (name) => setSchemes(name, second))}
    ${menu('Beside', ['', ...schemes], second, (name) => setSchemes(first, name))}
    <label
      >Seed
      <input
        .value=${live(String(setup.seed))}
        aria-invalid=${wrong === 'seed'}
        @change=${(event: Event) => change({ ...setup, seed: Number(textOf(event)) })}
    /></label>
    ${fault('seed')}
    <hr />
    ${COMMON.map(setting)}
    <details ?open=${hasOpened}>
      <summary>More settings</summary>
      ${repeat(others, String, setting)}
    </details>
    ${
      Object.keys(setup.set).length > 0
        ? html`<button type="button" @click=${() => change({ ...setup, set: {} })}>
            Reset the settings
          </button>`
        : nothing
    }
  </form>`;
}
