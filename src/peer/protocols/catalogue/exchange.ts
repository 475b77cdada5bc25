import { utf8 } from '../../../content/bytes.ts';
import type { CatalogueStore } from '../../../content/catalogue-store.ts';
import { deltaFor } from '../../../content/delta.ts';
import { Sketch } from '../../../content/sketch.ts';
import {
  CatalogueMachine,
  MAX_TRIES,
  type CatalogueEffect,
  type CatalogueInput,
} from '../../../core/catalogue/machine.ts';
import { replaces } from '../../../core/catalogue/release.ts';
import type { PollMs } from '../../../core/catalogue/uplink.ts';
import { CLOCK_SLACK_MS } from '../../../core/document.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import { Alarm } from '../../alarm.ts';
import type { Link } from '../../link/link.ts';
import type { LinkProtocol } from '../table.ts';
import { CatalogueRequest, MAX_AGE_MS, type Vouched } from './request.ts';

/** A request is slow once a step of this length has brought too little. */
export const STEP_MS = 250;
const STEP_BYTES = 16 * 1024;
/** However much is arriving, since it may prove to be rubbish. */
const MAX_STEPS = 16;
/** A try takes at most four sketches, and then the whole. More than that is not answered. */
const MAX_SKETCHES = 4 * MAX_TRIES;

/** The effects that concern no link. */
export type PeerEffect = Exclude<CatalogueEffect, { neighbour: TerminalId }>;

interface Neighbour {
  link: Link;
  /** What it has asked of us since our last announcement. */
  sketches: number;
  wholes: number;
  request?: CatalogueRequest | undefined;
}

/** Drives the catalogue machine with real links and real time, and answers neighbours' requests. */
export class CatalogueExchange implements LinkProtocol {
  readonly #machine: CatalogueMachine;
  readonly #catalogues: CatalogueStore;
  readonly #perform: (effect: PeerEffect) => void;
  readonly #neighbours = new Map<TerminalId, Neighbour>();
  readonly #alarm = new Alarm(() => this.tell({ type: 'wake' }));
  /** The newest from a neighbour, which may still be on its way into the store. */
  #verified: Vouched | undefined;
  #isStopped = false;

  readonly handlers: LinkProtocol['handlers'] = {
    'have-catalogue': ({ neighbour }, { number }) =>
      this.tell({ type: 'announced', neighbour, number }),
    'want-catalogue': (link, { sketch }) => {
      const asker = this.#neighbours.get(link.neighbour);
      if (asker && (sketch ? asker.sketches++ < MAX_SKETCHES : asker.wholes++ < MAX_TRIES))
        this.#answer(link, sketch);
    },
    catalogue: ({ neighbour }, message, payload) => {
      const request = this.#neighbours.get(neighbour)?.request;
      if (!request?.take({ ...message, payload })) payload?.chunks.cancel();
    },
  };

  constructor(catalogues: CatalogueStore, perform: (effect: PeerEffect) => void, pollMs?: PollMs) {
    this.#machine = new CatalogueMachine(Math.random, pollMs);
    this.#catalogues = catalogues;
    this.#perform = perform;
  }

  get hasUplink(): boolean | undefined {
    return this.#machine.hasUplink;
  }

  up(link: Link): void {
    this.#neighbours.set(link.neighbour, { link, sketches: 0, wholes: 0 });
    this.tell({ type: 'link', neighbour: link.neighbour, up: true });
  }

  down({ neighbour }: Link): void {
    this.#neighbours.get(neighbour)?.request?.cancel();
    this.#neighbours.delete(neighbour);
    this.tell({ type: 'link', neighbour, up: false });
  }

  tell(input: CatalogueInput): void {
    if (this.#isStopped) return;
    const effects = this.#machine.handle(Date.now(), input);
    this.#alarm.set(this.#machine.wakeAt, Date.now());
    for (const effect of effects) {
      if ('neighbour' in effect) this.#performOnLink(effect);
      else this.#perform(effect);
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#alarm.clear();
  }

  get #newest(): Vouched | undefined {
    const { release, number } = this.#catalogues;
    return (this.#verified?.catalogue.number ?? 0) > number ? this.#verified : release;
  }

  #performOnLink(effect: Exclude<CatalogueEffect, PeerEffect>): void {
    const neighbour = this.#neighbours.get(effect.neighbour);
    if (!neighbour) return;
    if (effect.type === 'cancel') return neighbour.request?.cancel();
    if (effect.type === 'ask') return void this.#ask(neighbour, effect.number);
    neighbour.sketches = neighbour.wholes = 0;
    neighbour.link.outbox.send({ type: 'have-catalogue', number: effect.number });
  }

  #answer(link: Link, sketchText: string | undefined): void {
    if (!this.#newest) return;
    const { catalogue, vouchedAt } = this.#newest;
    const isDelta = sketchText !== undefined;
    const sketch = isDelta ? Sketch.parse(sketchText) : undefined;
    if (isDelta && !sketch) return link.close('bad-catalogue');
    const body = sketch ? deltaFor(sketch, catalogue) : catalogue.signed;
    const sinceMs = Date.now() - vouchedAt;
    // After the clock has been set back, the age is unknown.
    const ageMs = sinceMs < -CLOCK_SLACK_MS ? MAX_AGE_MS : Math.max(0, sinceMs);
    const message = { type: 'catalogue', ageMs, isDelta } as const;
    if (!body) return void link.outbox.send(message);
    const bytes = utf8(JSON.stringify(body));
    link.outbox.sendWith(
      { size: bytes.length, contentType: 'application/json', read: () => [bytes] },
      (payload) => ({ ...message, payload }),
    );
  }

  async #ask(asked: Neighbour, number: number): Promise<void> {
    const { link } = asked;
    const { neighbour } = link;
    const request = (asked.request = new CatalogueRequest(link, number));
    const running = request.run(this.#catalogues.site, this.#newest?.catalogue);
    const watch = onSlow(request, () => this.tell({ type: 'slow', neighbour }));
    const result = await running.catch(() => undefined);
    clearInterval(watch);
    asked.request = undefined;
    if (typeof result === 'string' && result !== 'unknown-format')
      return link.close('bad-catalogue');
    if (typeof result === 'object') this.#take(result);
    if (this.#neighbours.get(neighbour) !== asked) return;
    this.tell({ type: 'answered', neighbour, isWorthRetrying: result === undefined });
  }

  #take(vouched: Vouched): void {
    const { number } = vouched.catalogue;
    if (number <= (this.#newest?.catalogue.number ?? 0)) return;
    if (!replaces(this.#catalogues.release, vouched.catalogue, vouched, Date.now())) return;
    this.#verified = vouched;
    this.tell({ type: 'verified', number });
    void this.#catalogues.keep(vouched.catalogue, vouched.vouchedAt).then(() => {
      if (this.#verified === vouched) this.#verified = undefined;
    });
  }
}

function onSlow(request: CatalogueRequest, report: () => void): ReturnType<typeof setInterval> {
  let steps = 0;
  let dueBytes = STEP_BYTES;
  return setInterval(() => {
    const isSlow = request.receivedBytes < dueBytes && !request.isVerifying;
    dueBytes = request.receivedBytes + STEP_BYTES;
    if (isSlow || ++steps >= MAX_STEPS) report();
  }, STEP_MS);
}
