import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import { causeOf } from '../../../server/failure.ts';
import { schemeOf } from '../../../schemes/default-scheme.ts';
import { FIRST_PLACES, freeName, freePlace, RANGE, type Place } from '../layout.ts';
import {
  read,
  report,
  type Answer,
  type Command,
  type Counts,
  type Report,
  type State,
  type ToStage,
} from '../protocol.ts';
import { VirtualRadio } from './virtual-radio.ts';
import type { PhoneProxies } from './proxies.ts';
import { openOrigin, type DemoOrigin, type SiteOptions } from './origin.ts';
import { Phone } from './phone.ts';

/** Frames share one window, and so one thread. */
const MOST_FRAMES = 8;
const MOST_PHONES = 48;
const MOST_TABS = 4;
/** A guest keeps its name and place through a reload. */
const GUEST_GRACE_MS = 5000;
const REDRAW_MS = 30;

const noCounts = (): Counts => ({ local: 0, peer: 0, origin: 0, failed: 0, hops: 0 });

/** The demo as it stands: its phones, its origin and its counts. It obeys the stage, and tells it all. */
export class Demo {
  readonly #phones = new Map<string, Phone>();
  readonly #radio = new VirtualRadio(this.#phones, (message) =>
    this.#tell({ type: 'problem', message }),
  );
  readonly #proxies: PhoneProxies;
  readonly #site: SiteOptions;
  readonly #tell: (message: ToStage) => void;
  #origin: DemoOrigin | undefined;
  #run = '';
  #counts = noCounts();
  #redraw: NodeJS.Timeout | undefined;
  /** Whatever opens or closes a port takes its turn. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(proxies: PhoneProxies, site: SiteOptions, tell: (message: ToStage) => void) {
    this.#proxies = proxies;
    this.#site = site;
    this.#tell = tell;
  }

  get state(): State {
    const phones = [...this.#phones.values()];
    return {
      run: this.#run,
      now: Date.now(),
      scheme: this.#origin?.scheme ?? '',
      uplink: this.#proxies.isUp,
      range: this.#radio.range,
      phones: phones.map((phone) => phone.stateAmong(phones)),
      counts: this.#counts,
      canAdd: phones.filter(({ token }) => token === undefined).length < MOST_FRAMES,
    };
  }

  /** Starts again with four empty phones in a chain. Guests stay, and empty themselves. */
  async restart(scheme?: string): Promise<void> {
    // The command's settings are for the command's scheme.
    const isOwn = scheme === undefined || scheme === schemeOf(this.#site);
    const origin = await openOrigin(isOwn ? this.#site : { ...this.#site, scheme, settings: {} });
    const old = this.#origin;
    this.#origin = origin;
    this.#run = randomUUID();
    this.#counts = noCounts();
    this.#radio.range = RANGE.usual;
    Object.assign(this.#proxies, { upstream: origin.upstream, isUp: true });
    await Promise.all([
      old?.close(),
      ...[...this.#phones.values()].map((phone) => this.#remove(phone)),
    ]);
    for (const place of FIRST_PLACES) await this.#addFrame(place);
  }

  async obey(command: Command): Promise<void> {
    try {
      await this.#do(command);
    } catch (error) {
      this.#tell({ type: 'problem', message: causeOf(error) });
    }
    this.#changed();
  }

  welcomeGuest(line: WebSocket, token: string): void {
    const known = [...this.#phones.values()].find((phone) => phone.token === token);
    if (!known && this.#phones.size >= MOST_PHONES) return line.close(1013, 'The demo is full.');
    this.#connect(known ?? this.#enter(undefined, token), line);
  }

  async close(): Promise<void> {
    await this.#turn;
    await Promise.all([
      this.#origin?.close(),
      ...[...this.#phones.values()].map((phone) => this.#remove(phone)),
    ]);
    clearTimeout(this.#redraw);
  }

  async #do(command: Command): Promise<unknown> {
    const all = [...this.#phones.values()].filter(({ snapshot }) => snapshot);
    switch (command.type) {
      case 'move':
        this.#named(command.name).place = { x: command.x, y: command.y };
        return this.#radio.cutLinks();
      case 'range':
        this.#radio.range = command.range;
        return this.#radio.cutLinks();
      case 'lock': {
        const phone = this.#named(command.name);
        if (phone.token !== undefined) throw new Error('A guest locks their own phone.');
        return this.#radio.setLocked(phone, command.isLocked);
      }
      case 'add':
        return this.#inTurn(() => this.#addFrame());
      case 'remove':
        return this.#inTurn(() => this.#remove(this.#named(command.name)));
      case 'restart':
        return this.#inTurn(() => this.restart(command.scheme));
      case 'uplink':
        this.#proxies.isUp = command.up;
        this.#changed();
        return Promise.allSettled(all.map((phone) => phone.ask('checkUplink')));
      case 'open':
        return this.#awake(command.name).ask('open', command.key);
      case 'expire':
        return Promise.allSettled(all.map((phone) => phone.ask('expire', command.key)));
      case 'announce': {
        const phone = this.#awake(command.name);
        if (phone.token !== undefined) throw new Error('Only a phone of the stage can be staff.');
        await phone.ask('enrol', await this.#origin?.delegate(await phone.ask('staffKey')));
        return phone.ask('announce', command.text);
      }
    }
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  #named(name: string): Phone {
    const phone = this.#phones.get(name);
    if (!phone) throw new Error(`Phone ${name} has left.`);
    return phone;
  }

  #awake(name: string): Phone {
    const phone = this.#named(name);
    if (phone.lock === 'locked') throw new Error(`Phone ${name} is locked. Unlock it first.`);
    return phone;
  }

  #enter(place?: Place, token?: string): Phone {
    const taken = [...this.#phones.values()].map((phone) => phone.place);
    const phone = new Phone(
      freeName(this.#phones),
      place ?? freePlace(taken, this.#radio.range),
      token,
    );
    this.#phones.set(phone.name, phone);
    return phone;
  }

  async #addFrame(place?: Place): Promise<void> {
    if (!this.state.canAdd)
      throw new Error(`One window holds ${MOST_FRAMES} phones. More can join as guests.`);
    const phone = this.#enter(place);
    phone.proxy = await this.#proxies.open(0, (line) => this.#connect(phone, line));
  }

  async #remove(phone: Phone): Promise<void> {
    if (this.#phones.get(phone.name) !== phone) return;
    this.#phones.delete(phone.name);
    this.#radio.cutLinks();
    for (const line of phone.lines) line.terminate();
    await phone.proxy?.close();
    this.#changed();
  }

  #connect(phone: Phone, line: WebSocket): void {
    if (phone.lines.size >= MOST_TABS) return line.close(1013, 'Too many tabs.');
    const isGuest = phone.token !== undefined;
    phone.lines.add(line);
    phone.tell({ type: 'welcome', name: phone.name, run: this.#run, isGuest }, [line]);
    if (phone.lock === 'locked') phone.tell({ type: 'lock', isLocked: true }, [line]);
    line.on('message', (data) => {
      const message = read(report, data);
      if (message) this.#hear(phone, message, line);
      else line.close(1008, 'That is no report.');
    });
    line.on('close', () => {
      phone.lines.delete(line);
      if (phone.lines.size === 0) phone.forget();
      this.#changed();
      if (isGuest)
        setTimeout(
          () => void (phone.lines.size === 0 && this.#remove(phone)),
          GUEST_GRACE_MS,
        ).unref();
    });
    this.#changed();
  }

  #hear(phone: Phone, message: Report, line: WebSocket): void {
    switch (message.type) {
      case 'owns':
        this.#radio.claim(message.ufrag, phone);
        return phone.tell({ type: 'verdict', id: message.id, isYes: true }, [line]);
      case 'reaches':
        return phone.tell(
          { type: 'verdict', id: message.id, isYes: this.#radio.reaches(phone, message.ufrag) },
          [line],
        );
      case 'result':
        return phone.settle(message);
      case 'heard': {
        const { kind, key } = message;
        const from = [...this.#phones.values()].find(
          ({ snapshot }) => snapshot?.id === message.from,
        );
        return (
          from && this.#tell({ type: 'hop', hop: { from: from.name, to: phone.name, kind, key } })
        );
      }
      case 'snapshot':
        phone.see(message.snapshot);
        return this.#changed();
      case 'answer':
        return this.#count(phone, message.answer);
    }
  }

  #count(phone: Phone, answer: Answer): void {
    const { key, detail, hops } = answer;
    // The guide keeps trying for a talk that it lacks. That is one failure.
    if (detail === 'failed' && phone.last?.detail === detail && phone.last.key === key) return;
    phone.last = answer;
    const cached = hops > 0 ? 'peer' : 'local';
    const source = detail === 'relay' ? 'origin' : detail === 'stale' ? cached : detail;
    this.#counts[source]++;
    if (source === 'peer') this.#counts.hops += hops;
    this.#tell({ type: 'answer', name: phone.name, answer });
    this.#changed();
  }

  #changed(): void {
    this.#redraw ??= setTimeout(() => {
      this.#redraw = undefined;
      this.#radio.makeLinks();
      this.#tell({ type: 'state', state: this.state });
    }, REDRAW_MS).unref();
  }
}
