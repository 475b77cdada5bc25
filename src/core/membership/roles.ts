import type { Link, View } from './view.ts';

/** A spare that has not answered by then may have vanished too, and the next is asked. */
const ANSWER_MS = 300;
const ASK_AGAIN_MS = 10_000;
/** After a loss, a terminal takes one neighbour more than it needs, so no clique is left content. */
const AFTER_LOSS_MS = 5000;
/** One release is asked for at a time, and each link is asked only so often. */
const RELEASE_MS = 1000;
const RELEASE_AGAIN_MS = 300_000;
/** A link that was urgent may be all that joins two parts, until others have been made. */
const PROTECTED_MS = 30_000;
/** Any other is kept until the dormant connection beside it has been made. */
const SETTLING_MS = 3000;
/** Links above the wanted number that a terminal keeps, for the sake of those who made them. */
const SLACK = 2;

/** Decides which links are neighbours (HyParView's active view), and sheds those not needed. */
export class Roles {
  /** Neighbours to give up for bridges, so that merging does not raise the degree for good. */
  #owed = 0;
  #extraUntil = -Infinity;
  #releaseAt = -Infinity;
  readonly #view: View;

  constructor(view: View) {
    this.#view = view;
  }

  ask(link: Link, isUrgent: boolean): void {
    link.askedAt = this.#view.now;
    this.#view.send(link.id, { kind: 'ask', isUrgent });
  }

  onAsk(link: Link, isUrgent: boolean): void {
    const view = this.#view;
    if (link.state === 'neighbour') return;
    if (isUrgent || view.all('neighbour').length < view.config.maxLinks) this.welcome(link);
    else view.send(link.id, { kind: 'refuse' });
  }

  onRefuse(link: Link): void {
    link.askedAt = this.#view.now - ANSWER_MS;
  }

  /** The word goes first, so that the far end knows before the first packet comes. */
  welcome(link: Link): void {
    this.#view.send(link.id, { kind: 'welcome', crowd: this.#view.known.counted });
    this.promote(link);
  }

  promote(link: Link): void {
    if (link.state === 'neighbour') return;
    link.state = 'neighbour';
    if (link.isBridge && link.madeBy === 'us') this.#owed++;
    this.#view.emit({ type: 'promote', id: link.id });
  }

  /** A link closes only if both ends can do without it, so that nobody is stranded. */
  onRelease(link: Link): void {
    const view = this.#view;
    const neighbours = view.all('neighbour').length;
    const canClose =
      link.state === 'neighbour'
        ? neighbours > view.config.links
        : neighbours + view.all('spare').length > view.linksWanted;
    if (canClose && !this.#isProtected(link)) view.close(link);
  }

  onNeighbourLost(link: Link): void {
    if (this.#view.now - link.releasedAt < RELEASE_MS) this.#owed = Math.max(0, this.#owed - 1);
    else this.#extraUntil = this.#view.now + AFTER_LOSS_MS;
  }

  /** Asks spares to fill the active view, given the calls under way. Returns how many it lacks. */
  fill(calls: number): number {
    const view = this.#view;
    const neighbours = view.all('neighbour').length;
    const extra = Number(view.now < this.#extraUntil && view.config.links < view.config.maxLinks);
    let lacking = view.config.links + extra - neighbours - calls;
    if (lacking <= 0) return 0;
    const spares = view.all('spare');
    lacking -= spares.filter(({ askedAt }) => !view.isDue(askedAt + ANSWER_MS)).length;
    const unasked = spares.filter(({ askedAt }) => view.isDue(askedAt + ASK_AGAIN_MS));
    for (; lacking > 0 && unasked.length > 0; lacking--) {
      this.ask(view.draw(unasked) as Link, neighbours <= 1);
      view.isDue(view.now + ANSWER_MS);
    }
    return Math.max(0, lacking - extra);
  }

  shed(): void {
    const view = this.#view;
    const [neighbours, spares] = [view.all('neighbour'), view.all('spare')];
    if (neighbours.length <= view.config.links) this.#owed = 0;
    const surplus = [
      ...(this.#owed > 0 || neighbours.length > view.config.maxLinks ? neighbours : []),
      ...(neighbours.length + spares.length > view.linksWanted + SLACK ? spares : []),
    ];
    if (surplus.length === 0 || !view.isDue(this.#releaseAt)) return;
    const link = surplus.find(
      (each) =>
        view.isDue(each.releasedAt + RELEASE_AGAIN_MS) &&
        // A spare that has just been asked, or is about to ask, may yet be a neighbour.
        (each.state === 'neighbour' || view.isDue(each.askedAt + ASK_AGAIN_MS)) &&
        !this.#isProtected(each),
    );
    if (!link) return void (this.#owed = 0);
    link.releasedAt = view.now;
    view.send(link.id, { kind: 'release' });
    view.isDue((this.#releaseAt = view.now + RELEASE_MS));
  }

  #isProtected({ purpose, since }: Link): boolean {
    const settlingMs = this.#view.config.dormancy ? SETTLING_MS : 0;
    return !this.#view.isDue(since + (purpose === 'urgent' ? PROTECTED_MS : settlingMs));
  }
}
