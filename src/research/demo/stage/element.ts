import { html, LitElement, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import type { Answer, Command, State } from '../protocol.ts';
import { controls, counters, invitation } from './controls.ts';
import { DemoClient } from './client.ts';
import { ORIGIN } from './flights.ts';
import { phoneCard } from './phones.ts';
import './picture.ts';
import type { PictureElement } from './picture.ts';
import { STEPS, Tour } from './tour.ts';

/** The guide is laid out for a real phone's width, and then scaled to its frame. */
const SCREEN_PX = 380;

/** The live demo's page. */
export class StageElement extends LitElement {
  readonly #client = new DemoClient({
    changed: () => this.requestUpdate(),
    hop: (hop) => this.#picture?.fly(hop),
    answer: (name, answer) => this.#onAnswer(name, answer),
  });
  readonly #send = (command: Command): void => this.#client.send(command);
  readonly #sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      (target as HTMLElement).style.setProperty('--scale', String(contentRect.width / SCREEN_PX));
    }
  });
  #tour = new Tour();
  #run = '';
  #chosen: string | undefined;

  get #picture(): PictureElement | null {
    return this.querySelector('mesh-picture');
  }

  /** The talk that the buttons are about: the one last chosen or opened. */
  get #talk(): string {
    return this.#chosen ?? this.#client.talks[2]?.key ?? '';
  }

  protected override createRenderRoot(): HTMLElement {
    setInterval(() => this.requestUpdate(), 500);
    return this;
  }

  protected override willUpdate(): void {
    const run = this.#client.state?.run ?? '';
    if (run !== this.#run) this.#tour = new Tour();
    this.#run = run;
  }

  protected override updated(): void {
    for (const screen of this.querySelectorAll('.screen')) this.#sizes.observe(screen);
  }

  protected override render(): TemplateResult {
    const { state, problem } = this.#client;
    return html`<header class="top">
        <h1>Hopcache</h1>
        <p class="quiet">
          Four browsers in a crowd, real WebRTC links, and an internet that you can cut.
        </p>
        <a href="/lab/">Open the lab: 200 simulated phones</a>
      </header>
      <p class="problem" role="alert">${problem || nothing}</p>
      ${state ? this.#main(state) : nothing}`;
  }

  #main(state: State): TemplateResult {
    const client = this.#client;
    const talk = this.#talk;
    const choose = (key: string): void => {
      this.#chosen = key;
      this.requestUpdate();
    };
    const phones = state.phones.toSorted((a, b) => Number(!a.port) - Number(!b.port));
    return html`<main class=${phones.length > 8 ? 'crowded' : ''}>
      <div class="column">
        ${this.#step(state)}
        <figure class="card">
          <mesh-picture .state=${state} .talk=${talk} .send=${this.#send}></mesh-picture>
          <ul class="key">
            <li class="request">request</li>
            <li class="reply">talk</li>
            <li class="origin">from the origin</li>
            <li class="bulletin">announcement</li>
          </ul>
          <figcaption class="quiet hint">
            Drag the phones. Messages are real, and shown slowed down.
          </figcaption>
        </figure>
        ${counters(state, client.talks.length)}
        ${guard([client.guestUrl], () => invitation(client.guestUrl))}
      </div>
      <div class="phones">
        ${repeat(
          phones,
          ({ name, port }) => `${name} ${port}`,
          (phone) => phoneCard(phone, client, talk),
        )}
        ${controls(client, state, talk, choose)}
      </div>
    </main>`;
  }

  #step(state: State): TemplateResult {
    const { number, title, text, action } = this.#tour.stepAt(state, this.#talk);
    return html`<section class="card step" aria-label="Guided path">
      <div aria-live="polite">
        <h2>
          ${number <= STEPS ? html`<span class="quiet">${number} of ${STEPS}</span>` : nothing}
          ${title}
        </h2>
        <p>${text}</p>
      </div>
      ${action ? html`<button class="primary" @click=${() => this.#send(action.command)}>${action.label}</button>` : nothing}
    </section>`;
  }

  #onAnswer(name: string, answer: Answer): void {
    const { state } = this.#client;
    const { key, detail } = answer;
    if (state) this.#tour.note(name, answer, state);
    if (state?.phones.find((phone) => phone.name === name)?.port) this.#chosen = key;
    if (detail === 'origin') this.#picture?.fly({ from: ORIGIN, to: name, kind: 'origin', key });
  }
}
