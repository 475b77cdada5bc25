import { html, type TemplateResult } from 'lit';
import { pictureOf } from '../../../browser/page/ui/pairing/picture.ts';
import { RANGE } from '../layout.ts';
import { MAX_ANNOUNCEMENT_CHARS, type State } from '../protocol.ts';
import type { DemoClient } from './client.ts';

const valueOf = ({ target }: Event): string => (target as HTMLInputElement).value;

export function counters({ counts, phones }: State, talks: number): TemplateResult {
  const held = new Set(phones.flatMap((phone) => phone.talks.map(({ key }) => key)));
  const most = Math.max(0, ...phones.map((phone) => phone.talks.length));
  const count = (kind: string, label: string, value: unknown): TemplateResult =>
    html`<div class=${kind}>
      <dt>${label}</dt>
      <dd>${value}</dd>
    </div>`;
  return html`<section class="card" aria-label="Counters">
    <dl class="counters">
      ${count('local', 'Local hits', counts.local)} ${count('peer', 'Peer hits', counts.peer)}
      ${count('origin', 'Origin hits', counts.origin)}
      ${count('failed', 'Not found', counts.failed)}
      ${count('', 'Mean hops', counts.peer > 0 ? (counts.hops / counts.peer).toFixed(1) : '–')}
    </dl>
    <p class="aggregate">
      <b>Aggregate cache: ${held.size} of ${talks} talks.</b>
      <span class="quiet">The fullest phone holds ${most}.</span>
    </p>
  </section>`;
}

function readAround(client: DemoClient, { phones }: State): void {
  for (const { name } of phones.filter(({ isReady, lock }) => isReady && lock !== 'locked')) {
    const talk = client.talks[Math.floor(Math.random() * client.talks.length)];
    if (talk) client.send({ type: 'open', name, key: talk.key });
  }
}

export function controls(
  client: DemoClient,
  state: State,
  talk: string,
  choose: (talk: string) => void,
): TemplateResult {
  const { uplink, canAdd, range, phones } = state;
  const staff = phones.find(
    ({ port, isReady, lock }) => port !== undefined && isReady && lock !== 'locked',
  )?.name;
  const announce = (event: SubmitEvent): void => {
    event.preventDefault();
    const text = String(new FormData(event.target as HTMLFormElement).get('text'));
    if (staff) client.send({ type: 'announce', name: staff, text });
  };
  return html`<section class="card controls" aria-label="Controls">
    <div class="row">
      <button @click=${() => client.send({ type: 'uplink', up: !uplink })}>
        ${uplink ? 'Cut' : 'Restore'} uplink
      </button>
      <button
        ?disabled=${!canAdd || !uplink}
        title=${uplink ? '' : 'A first visit needs the uplink'}
        @click=${() => client.send({ type: 'add' })}
      >
        Add a phone
      </button>
      <button @click=${() => readAround(client, state)}>All open a random talk</button>
      <label class="row"
        >Range
        <input
          type="range"
          min=${RANGE.min}
          max=${RANGE.max}
          .value=${String(range)}
          @input=${(event: Event) => client.send({ type: 'range', range: Number(valueOf(event)) })}
        />
      </label>
    </div>
    <div class="row">
      <label class="row"
        >Scheme
        <select
          title="The phones start again, empty"
          @change=${(event: Event) => client.send({ type: 'restart', scheme: valueOf(event) })}
        >
          ${client.schemes.map((name) => html`<option .selected=${name === state.scheme}>${name}</option>`)}
        </select>
      </label>
      <button @click=${() => client.send({ type: 'restart', scheme: state.scheme })}>
        Start again
      </button>
    </div>
    <div class="row whole">
      <label class="row whole"
        >Talk
        <select @change=${(event: Event) => choose(valueOf(event))}>
          ${client.talks.map(({ key, title }) => html`<option value=${key} .selected=${key === talk}>${title}</option>`)}
        </select>
      </label>
      <button @click=${() => client.send({ type: 'expire', key: talk })}>Expire it</button>
    </div>
    <form class="row whole" @submit=${announce}>
      <input
        name="text"
        aria-label="Announcement"
        required
        maxlength=${MAX_ANNOUNCEMENT_CHARS}
        value="Room change: now in Hall B"
      />
      <button ?disabled=${!staff}>Announce from ${staff ?? 'A'}</button>
    </form>
  </section>`;
}

export function invitation(url: string | undefined): TemplateResult {
  if (url === undefined) {
    return html`<p class="quiet hint">
      To let real phones join, start the demo with
      <code>--host 0.0.0.0 --tls-cert … --tls-key …</code>
    </p>`;
  }
  const { size, path } = pictureOf(url);
  const code = html`<svg viewBox="0 0 ${size} ${size}" role="img" aria-label="QR code for ${url}">
    <path d=${path} />
  </svg>`;
  return html`<section class="card invitation">
    ${code}
    <div id="large-code" popover>${code}</div>
    <div>
      <h2>Join with your phone</h2>
      <a href=${url} target="_blank">${url}</a>
      <p class="quiet">Use this Wi-Fi. The talks that you open are shown here.</p>
      <button popovertarget="large-code">Show it large</button>
    </div>
  </section>`;
}
