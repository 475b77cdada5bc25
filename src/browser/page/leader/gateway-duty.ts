import type { Copy } from '../../../core/document.ts';
import type { Origin } from '../../../peer/origin/origin.ts';
import type { Preferences } from '../preferences.ts';
import { Relay, type Relayed } from './relay/relay.ts';
import { UplinkWatch } from './uplink-watch.ts';

/** Whether a terminal is a gateway just now: it has an uplink, and is willing to spend it. */
export class GatewayDuty {
  readonly uplink = new UplinkWatch();
  readonly relay: Relay;
  readonly #onChange: () => void;

  /** `onChange` runs whenever `isOnDuty` or the relay's state may have changed. */
  constructor(origin: Origin, preferences: Preferences, onChange: () => void, bytesADay?: number) {
    this.relay = new Relay(origin, preferences, onChange, bytesADay);
    this.#onChange = onChange;
  }

  get isOnDuty(): boolean {
    return this.uplink.isUp === true && this.relay.isWilling;
  }

  /** Returns whether that is news. */
  noteUplink(up: boolean): boolean {
    const isNews = this.uplink.note(up);
    if (isNews) this.#onChange();
    return isNews;
  }

  async fetch(attempt: (relay: Relay) => Promise<Relayed>): Promise<Copy | undefined> {
    const result = await attempt(this.relay);
    if (result === 'failed') this.uplink.check();
    this.#onChange();
    return typeof result === 'string' ? undefined : result;
  }
}
