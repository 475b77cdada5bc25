import { html, LitElement, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { keyed } from 'lit/directives/keyed.js';
import { SettingError, type Job } from '../sim/index.ts';
import { isRadioVariant, RADIO_VARIANT_NOTE, shownLabel } from '../sim/report/variant.ts';
import { FieldPainter } from './field.ts';
import { setupForm } from './form.ts';
import { nodePanel, pathPanel, requestList } from './inspector.ts';
import { Player } from './player.ts';
import './plots.ts';
import { download, samplesAsCsv } from './results.ts';
import { commandOf, jobsOf, readSetup, writeSetup, type Setup } from './setup.ts';

const SPEEDS = [0.01, 0.1, 1, 10, 100, 1000, 100_000];
const PLOTTED = ['success', 'hops', 'hitRatio', 'messagesPerRequest'];

/** The lab's page. */
export class LabElement extends LitElement {
  #setup = readSetup(location.search);
  /** What is running: the last set-up that was valid. */
  #running = { jobs: [] as Job[], setup: this.#setup };
  /** A panel that a click has asked for, to bring into view once it is drawn. */
  #awaited: string | undefined;
  #problem = '';
  readonly #painters = new WeakMap<HTMLCanvasElement, FieldPainter>();
  readonly #player = new Player({
    picture: ({ sides, selection }) => {
      const now = performance.now();
      this.#fields.forEach(
        (painter, at) => sides[at] && painter.show(sides[at], selection.node, now),
      );
    },
    changed: () => this.requestUpdate(),
  });

  get #fields(): FieldPainter[] {
    const isTorus = this.#running.jobs[0]?.settings.torus === true;
    return [...this.querySelectorAll('canvas')].map((canvas) => {
      if (!this.#painters.has(canvas))
        this.#painters.set(canvas, new FieldPainter(canvas, isTorus));
      return this.#painters.get(canvas) as FieldPainter;
    });
  }

  protected override createRenderRoot(): HTMLElement {
    const frame = (now: number): void => {
      this.#player.tick(now);
      for (const painter of this.#fields) painter.paint(now);
      requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
    addEventListener('popstate', () => this.#begin(readSetup(location.search)));
    this.#begin(this.#setup);
    return this;
  }

  #begin(setup: Setup): void {
    this.#setup = setup;
    this.#problem = '';
    try {
      this.#running = { jobs: jobsOf(setup), setup };
      this.#player.start(this.#running.jobs, setup.seed);
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      this.#problem = error.message;
    }
    this.requestUpdate();
  }

  protected override updated(): void {
    const panel = this.#awaited && this.querySelector(this.#awaited);
    if (!panel) return;
    panel.scrollIntoView({ block: 'nearest' });
    this.#awaited = undefined;
  }

  protected override render(): TemplateResult {
    const { jobs } = this.#running;
    const { ignored = [] } = this.#setup;
    const problem =
      this.#problem &&
      `${this.#problem}${jobs.length > 0 ? ' The results shown are still those of the last valid set-up.' : ''}`;
    const { samples, error } = this.#player;
    const change = (setup: Setup): void => {
      history.pushState(null, '', writeSetup(setup));
      this.#begin({ ...setup, ignored: [] });
    };
    return html`<header class="top">
        <h1>Hopcache lab</h1>
        <p class="quiet">The product’s own terminals and schemes, simulated in this browser.</p>
        <a href="/">The live demo</a>
      </header>
      <p class="problem" role="alert">${problem || error || nothing}</p>
      <main>
        ${guard([this.#setup, jobs], () => setupForm(this.#setup, jobs, this.#problem, change))}
        ${
          jobs.length === 0
            ? nothing
            : html`<div class="column">
                ${this.#transport()}
                <p class="quiet command">
                  These results: <code>${commandOf(this.#running.setup)}</code>
                </p>
                ${ignored.length > 0 ? html`<p class="quiet">Ignored in the address, as no setting has the name: ${ignored.join(', ')}.</p>` : nothing}
                <div class="plots card">
                  ${PLOTTED.map((metric, at) => html`<metric-plot metric=${metric} turn=${at} .samples=${samples}></metric-plot>`)}
                </div>
                ${jobs.some(isRadioVariant) ? html`<p class="quiet">${RADIO_VARIANT_NOTE}</p>` : nothing}
                <div class="sides">
                  ${keyed(
                    jobs,
                    jobs.map((job, at) => this.#side(job, at)),
                  )}
                </div>
                <ul class="key">
                  <li class="local">a node, named n0, n1 and so on, and filled as its cache is</li>
                  <li class="origin">gateway s0, which routes call @0</li>
                  <li class="request">search</li>
                  <li class="reply">document</li>
                  <li class="failed">chosen: click a node or a request</li>
                </ul>
              </div>`
        }
      </main>`;
  }

  #transport(): TemplateResult {
    const player = this.#player;
    const { jobs, setup } = this.#running;
    const { seed } = setup;
    const { time = 0, isDone = false } = player.picture ?? {};
    const save = (): void =>
      download(`${jobs[0]?.scenario}-${seed}.csv`, samplesAsCsv(jobs, seed, player.samples));
    const seconds = (value: number, digits = 0): string =>
      value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
    return html`<div class="row">
      <button
        class="primary play"
        ?disabled=${isDone}
        @click=${() => player.setPlaying(!player.isPlaying)}
      >
        ${isDone ? 'Done' : player.isPlaying ? 'Pause' : 'Play'}
      </button>
      <button
        ?disabled=${isDone}
        title="To the next message, request or answer"
        @click=${() => player.step('event')}
      >
        Step
      </button>
      <button ?disabled=${isDone} @click=${() => player.step('request')}>Next request</button>
      <label class="row"
        >Pace
        <select
          @change=${({ target }: Event) => (player.speed = Number((target as HTMLSelectElement).value))}
        >
          ${SPEEDS.map((speed) => html`<option value=${speed} .selected=${speed === player.speed}>${speed > 1000 ? 'Fastest' : `${speed}×`}</option>`)}
        </select>
      </label>
      <span class="time" role="timer"
        >${seconds(time, player.isPlaying ? (player.speed >= 1 ? 0 : 3) : 6)} of
        ${seconds(Number(jobs[0]?.settings.duration))} s</span
      >
      <button @click=${() => player.start(jobs, seed)}>Start again</button>
      <button @click=${save}>Export CSV</button>
    </div>`;
  }

  #side(job: Job, side: number): TemplateResult {
    const { label, settings } = job;
    const player = this.#player;
    const { requests = [], node } = player.details[side] ?? {};
    const path = player.picture?.sides[side]?.path;
    const choose = (id: number): void => {
      player.setPlaying(false);
      player.select({ request: id === path?.id ? undefined : { side, id } });
      this.#awaited = id === path?.id ? undefined : '.panel.path';
    };
    const pick = ({ offsetX, offsetY }: MouseEvent): void => {
      const picked = this.#fields[side]?.pick(offsetX, offsetY);
      player.select({ node: picked });
      this.#awaited = picked === undefined ? undefined : `.side:nth-child(${side + 1}) .panel.node`;
    };
    const walk = (event: KeyboardEvent): void => {
      const by = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      const dots = player.picture?.sides[side]?.dots ?? [];
      const at = dots.findIndex((dot) => dot.node === player.selection.node);
      if (by) player.select({ node: dots.at((at + by) % dots.length)?.node });
    };
    return html`<section class="card side" aria-label=${label}>
      <div>
        <h2 class="side-${side}">${shownLabel(job)}</h2>
        <canvas
          tabindex="0"
          role="img"
          aria-label="The field. Left and right arrows choose a node."
          .style=${`aspect-ratio: ${settings.width} / ${settings.height}`}
          @click=${pick}
          @keydown=${walk}
        ></canvas>
      </div>
      <div class="column">
        ${path ? pathPanel(path) : nothing}
        ${node ? nodePanel(node, player.picture?.time ?? 0) : nothing}
        ${requestList(requests, path?.id, choose)}
      </div>
    </section>`;
  }
}
