import { html, LitElement, nothing, svg, type SVGTemplateResult, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { FIELD, type Place } from '../layout.ts';
import type { Command, PhoneState, State } from '../protocol.ts';
import { Flights, ORIGIN, TRAIL_HOPS, type Flight } from './flights.ts';
import { counted } from './tour.ts';

const ORIGIN_PLACE: Place = { x: FIELD.width / 2, y: -7 };
const KEY_STEP = 4;
const LAG_MS = 1500;
/** Requests and replies keep to their own sides of a link. */
const LANE = { request: -1.1, reply: 1.1, fetched: 1.1, origin: 0, bulletin: 0 };
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const inField = ({ x, y }: Place): Place => ({
  x: Math.min(Math.max(x, 3), FIELD.width - 3),
  y: Math.min(Math.max(y, 3), FIELD.height - 3),
});

const line = (a: Place, b: Place, kind: string): SVGTemplateResult =>
  svg`<line class=${kind} x1=${a.x} y1=${a.y} x2=${b.x} y2=${b.y} />`;

/** The mesh: phones to drag, their real links, and the messages that crossed them. */
export class PictureElement extends LitElement {
  static override properties = { state: { attribute: false }, talk: { attribute: false } };
  declare state: State;
  /** Its holders are marked. */
  declare talk: string;
  declare send: (command: Command) => void;
  readonly #flights = new Flights();
  /** The phone that was last moved here. The server's word on it lags, and is ignored for a while. */
  #moved: { name: string; place: Place; at: number } | undefined;
  #grabbed: string | undefined;
  #frame = 0;

  fly(hop: Omit<Flight, 'startsAt'>): void {
    this.#flights.add(hop, performance.now());
    this.requestUpdate();
  }

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  protected override render(): TemplateResult {
    const { phones, uplink } = this.state;
    const awake = phones.filter(({ lock }) => lock !== 'locked');
    const flights = this.#flights.at(performance.now());
    cancelAnimationFrame(this.#frame);
    if (flights.length > 0) this.#frame = requestAnimationFrame(() => this.requestUpdate());
    const links = phones.flatMap(({ name, neighbours }) =>
      neighbours
        .filter((other) => other > name)
        .map((other) => line(this.#placeOf(name), this.#placeOf(other), 'link')),
    );
    return html`<svg
      viewBox="0 -14 ${FIELD.width} ${FIELD.height + 14}"
      role="group"
      aria-label="The mesh"
    >
      ${uplink ? awake.map(({ name }) => line(ORIGIN_PLACE, this.#placeOf(name), 'uplink')) : nothing}
      ${links} ${flights.filter(({ share }) => share >= 0).map((flight) => this.#flight(flight))}
      <g
        class="server ${uplink ? '' : 'is-cut'}"
        transform="translate(${ORIGIN_PLACE.x} ${ORIGIN_PLACE.y})"
      >
        <rect x="-20" y="-4" width="40" height="8" rx="4" />
        <text>${uplink ? 'Origin and signalling' : 'Uplink cut'}</text>
      </g>
      ${repeat(
        phones,
        ({ name }) => name,
        (phone) => this.#phone(phone),
      )}
    </svg>`;
  }

  #placeOf(name: string): Place {
    const moved = this.#moved;
    if (moved?.name === name && performance.now() < moved.at + LAG_MS) return moved.place;
    return this.state.phones.find((phone) => phone.name === name) ?? ORIGIN_PLACE;
  }

  #phone({ name, talks, neighbours, isReady, lock }: PhoneState): SVGTemplateResult {
    const { x, y } = this.#placeOf(name);
    const holds = talks.some(({ key }) => key === this.talk);
    const links = neighbours.length > 0 ? `linked to ${neighbours.join(', ')}` : 'with no link';
    const isLocked = lock === 'locked';
    const held = talks.length === 0 ? '' : counted(talks.length, 'talk');
    const scale = this.state.phones.length > 12 ? 0.65 : 1;
    return svg`<g class="node ${holds ? 'holds' : ''} ${isReady ? '' : 'is-waiting'} ${isLocked ? 'is-locked' : ''}" transform="translate(${x} ${y})"
        tabindex="0" role="img" aria-label="Phone ${name}, ${isLocked ? 'asleep ' : ''}${links}. Arrow keys move it."
        @pointerdown=${(event: PointerEvent) => this.#grab(event, name)}
        @pointermove=${this.#drag} @lostpointercapture=${this.#drop}
        @keydown=${(event: KeyboardEvent) => this.#nudge(event, name)}>
      <circle class="reach" r=${this.state.range} />
      <g transform="scale(${scale})">
        <rect x="-3.6" y="-5.6" width="7.2" height="11.2" rx="1.6" />
        <text class="name">${name}</text>
        <text class="held" y="8.6">${isLocked ? 'asleep' : held}</text>
      </g>
    </g>`;
  }

  #flight({
    from,
    to,
    kind,
    share,
  }: Flight & { share: number }): SVGTemplateResult | typeof nothing {
    const isHere = (name: string): boolean =>
      name === ORIGIN
        ? this.state.uplink
        : this.state.phones.some((each) => each.name === name && each.lock !== 'locked');
    if (!isHere(from) || !isHere(to)) return nothing;
    const [a, b] = [this.#placeOf(from), this.#placeOf(to)];
    const come = Math.min(share, 1);
    const at = { x: a.x + come * (b.x - a.x), y: a.y + come * (b.y - a.y) };
    const opacity = Math.min(1, TRAIL_HOPS - share);
    return svg`<g class="flight ${kind}" data-way="${from} ${to}" opacity=${opacity} transform="translate(0 ${LANE[kind]})">
      ${line(a, at, 'trail')}<circle cx=${at.x} cy=${at.y} r=${kind === 'request' ? 1.3 : 2} />
    </g>`;
  }

  #grab(event: PointerEvent, name: string): void {
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    this.#grabbed = name;
  }

  #drag(event: PointerEvent): void {
    const toField = this.querySelector('svg')?.getScreenCTM()?.inverse();
    if (this.#grabbed === undefined || !toField) return;
    this.#move(this.#grabbed, new DOMPoint(event.clientX, event.clientY).matrixTransform(toField));
  }

  #drop(): void {
    this.#grabbed = undefined;
  }

  #nudge(event: KeyboardEvent, name: string): void {
    const [dx, dy] = ARROWS[event.key] ?? [];
    if (dx === undefined || dy === undefined) return;
    event.preventDefault();
    const { x, y } = this.#placeOf(name);
    this.#move(name, { x: x + KEY_STEP * dx, y: y + KEY_STEP * dy });
  }

  #move(name: string, wanted: Place): void {
    const place = inField(wanted);
    this.#moved = { name, place, at: performance.now() };
    this.send({ type: 'move', name, ...place });
    this.requestUpdate();
  }
}

customElements.define('mesh-picture', PictureElement);
