import type { Leg, NodeDot, Side, Spot } from './protocol.ts';

/** A flood is over in milliseconds, so each of its hops is shown this much later than the last. */
const HOP_MS = 110;
const REPLY_AFTER_MS = 5 * HOP_MS;
const FLASH_MS = 450;
const MOST_FLASHES = 500;
const MARGIN_PX = 10;
const PICK_PX = 16;
/** With less room than this for each node, only those that matter now are named. */
const NAME_PX = 40;

const DARK = matchMedia('(prefers-color-scheme: dark)');
const PALETTES = {
  light: {
    link: '#d3d8e0',
    node: '#565f6d',
    fill: '#0c5a68',
    gateway: '#2458c5',
    request: '#d97a00',
    reply: '#0f9d58',
    chosen: '#b01e28',
  },
  dark: {
    link: '#333b47',
    node: '#a5aebb',
    fill: '#6fd3d6',
    gateway: '#8fb4ff',
    request: '#ffb454',
    reply: '#62d6a0',
    chosen: '#ff9fa3',
  },
};

/** Draws one side's field on a canvas. */
export class FieldPainter {
  #side: Side | undefined;
  #chosen: number | undefined;
  #flashes: (Leg & { startsAt: number })[] = [];
  #isDirty = false;
  #drawnAs = '';
  #size = { width: 0, height: 0 };
  readonly #context: CanvasRenderingContext2D;
  /** On a torus, a link that is longer than half the field goes round its edge. */
  readonly #isTorus: boolean;

  constructor(canvas: HTMLCanvasElement, isTorus: boolean) {
    this.#context = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.#isTorus = isTorus;
    new ResizeObserver(([entry]) => (this.#size = entry?.contentRect ?? this.#size)).observe(
      canvas,
    );
  }

  show(side: Side, chosen: number | undefined, now: number): void {
    this.#side = side;
    this.#chosen = chosen;
    this.#isDirty = true;
    for (const leg of side.legs.slice(0, MOST_FLASHES - this.#flashes.length)) {
      this.#flashes.push({
        ...leg,
        startsAt: now + HOP_MS * leg.depth + (leg.hasDocument ? REPLY_AFTER_MS : 0),
      });
    }
  }

  /** The node at a point of the canvas. */
  pick(x: number, y: number): number | undefined {
    const away = (dot: NodeDot): number => Math.hypot(this.#x(dot) - x, this.#y(dot) - y);
    return this.#side?.dots
      .filter((dot) => away(dot) < PICK_PX)
      .sort((a, b) => away(a) - away(b))[0]?.node;
  }

  paint(now: number): void {
    const [context, side, { width, height }] = [this.#context, this.#side, this.#size];
    const as = [width, height, devicePixelRatio, DARK.matches].join();
    if (!side || (!this.#isDirty && this.#flashes.length === 0 && as === this.#drawnAs)) return;
    if (as !== this.#drawnAs) {
      Object.assign(context.canvas, {
        width: width * devicePixelRatio,
        height: height * devicePixelRatio,
      });
      context.scale(devicePixelRatio, devicePixelRatio);
    }
    [this.#isDirty, this.#drawnAs] = [false, as];
    this.#flashes = this.#flashes.filter(({ startsAt }) => now < startsAt + FLASH_MS);
    const colours = PALETTES[DARK.matches ? 'dark' : 'light'];
    const { dots, links, path } = side;
    const radius = Math.max(2, Math.min(7, width / 8 / Math.sqrt(dots.length)));
    context.clearRect(0, 0, width, height);

    this.#stroke(colours.link, 1, () => {
      for (let at = 0; at < links.length; at += 2) {
        this.#line(dots[links[at] as number] as Spot, dots[links[at + 1] as number] as Spot);
      }
    });
    const legs = path?.legs ?? this.#flashes.filter(({ startsAt }) => now >= startsAt);
    for (const hasDocument of [false, true]) {
      this.#stroke(hasDocument ? colours.reply : colours.request, hasDocument ? 3.5 : 1.5, () => {
        for (const leg of legs) if (leg.hasDocument === hasDocument) this.#leg(leg, radius);
      });
    }

    const online = dots.filter(({ isOnline, isGateway }) => isOnline && !isGateway);
    this.#stroke(colours.node, 1, () => online.forEach((dot) => this.#circle(dot, radius)));
    this.#fill(colours.fill, () =>
      online.forEach((dot) => this.#circle(dot, radius * Math.sqrt(dot.fill))),
    );
    this.#fill(colours.link, () =>
      dots.forEach((dot) => dot.isOnline || this.#circle(dot, radius / 2)),
    );
    this.#fill(colours.gateway, () => {
      const half = radius + 2;
      for (const dot of dots)
        if (dot.isGateway)
          context.rect(this.#x(dot) - half, this.#y(dot) - half, 2 * half, 2 * half);
    });
    this.#stroke(colours.chosen, 2.5, () => {
      for (const spot of [dots.find(({ node }) => node === this.#chosen), path?.at]) {
        if (spot) this.#circle(spot, radius + 5);
      }
    });
    const isRoomy = Math.sqrt((width * height) / dots.length) >= NAME_PX;
    const named = dots.filter(
      ({ node, id, isGateway }) =>
        isRoomy ||
        isGateway ||
        node === this.#chosen ||
        id === path?.asker ||
        path?.way.includes(id),
    );
    Object.assign(context, { font: '11px system-ui, sans-serif', fillStyle: colours.node });
    for (const dot of named) {
      const isRight = dot.x > 0.85;
      context.textAlign = isRight ? 'right' : 'left';
      context.fillText(dot.id, this.#x(dot) + (isRight ? -1 : 1) * (radius + 6), this.#y(dot) + 4);
    }
  }

  #leg({ from, to, via }: Leg, radius: number): void {
    if (to) return this.#line(from, to);
    if (via) this.#line(via, from);
    this.#circle(from, radius + 2.5);
  }

  #line(a: Spot, b: Spot): void {
    const wrap = (span: number): number => (this.#isTorus ? Math.round(span) : 0);
    const [dx, dy] = [wrap(b.x - a.x), wrap(b.y - a.y)];
    const segment = (from: Spot, to: Spot): void => {
      this.#context.moveTo(this.#x(from), this.#y(from));
      this.#context.lineTo(this.#x(to), this.#y(to));
    };
    segment(a, { x: b.x - dx, y: b.y - dy });
    if (dx !== 0 || dy !== 0) segment(b, { x: a.x + dx, y: a.y + dy });
  }

  #circle(spot: Spot, radius: number): void {
    this.#context.moveTo(this.#x(spot) + radius, this.#y(spot));
    this.#context.arc(this.#x(spot), this.#y(spot), radius, 0, 2 * Math.PI);
  }

  #stroke(strokeStyle: string, lineWidth: number, trace: () => void): void {
    Object.assign(this.#context, { strokeStyle, lineWidth }).beginPath();
    trace();
    this.#context.stroke();
  }

  #fill(fillStyle: string, trace: () => void): void {
    Object.assign(this.#context, { fillStyle }).beginPath();
    trace();
    this.#context.fill();
  }

  #x({ x }: Spot): number {
    return MARGIN_PX + x * (this.#size.width - 2 * MARGIN_PX);
  }

  #y({ y }: Spot): number {
    return MARGIN_PX + y * (this.#size.height - 2 * MARGIN_PX);
  }
}
