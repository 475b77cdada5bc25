import type {
  MembershipConfig,
  MembershipEffect,
  MembershipInput,
} from '../../../core/membership/boundary.ts';
import { Membership } from '../../../core/membership/membership.ts';
import type { EventQueue } from '../queue.ts';

/** One load of the site on one node: the product's membership, under an id that lasts as long. */
export class Page {
  readonly node: number;
  readonly id: string;
  readonly dormancy: MembershipConfig['dormancy'];
  readonly membership: Membership;
  /** When it was frozen, for as long as it is. A page that has closed stays so. */
  frozenAt: number | undefined;
  #alarmAt = Infinity;
  #overdue: (() => void)[] = [];
  readonly #clock: EventQueue;
  readonly #perform: (page: Page, effect: MembershipEffect) => void;

  constructor(
    node: number,
    config: MembershipConfig,
    clock: EventQueue,
    perform: (page: Page, effect: MembershipEffect) => void,
  ) {
    this.node = node;
    this.id = config.id;
    this.dormancy = config.dormancy;
    this.membership = new Membership(config);
    this.#clock = clock;
    this.#perform = perform;
  }

  get isAwake(): boolean {
    return this.frozenAt === undefined;
  }

  /** A frozen page hears nothing. */
  tell(input: MembershipInput): void {
    if (!this.isAwake) return;
    const clock = this.#clock;
    for (const effect of this.membership.handle(clock.now, input)) this.#perform(this, effect);
    const { wakeAt } = this.membership;
    if (wakeAt >= this.#alarmAt) return;
    this.#alarmAt = wakeAt;
    clock.at(wakeAt, () => {
      if (this.#alarmAt !== wakeAt) return;
      this.#alarmAt = Infinity;
      this.tell({ type: 'wake' });
    });
  }

  /** A timer of the page's own. One that falls due while it is frozen fires when it thaws. */
  after(ms: number, task: () => void): void {
    this.#clock.after(ms, () => (this.isAwake ? task() : void this.#overdue.push(task)));
  }

  freeze(): void {
    this.frozenAt ??= this.#clock.now;
  }

  thaw(): void {
    this.frozenAt = undefined;
    for (const task of this.#overdue.splice(0)) task();
    this.tell({ type: 'wake' });
  }
}
