import { select, type Selection } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import type { VenueMap } from '../../venue.ts';

/** How far past the whole map one can zoom, unless the picture has more pixels than that shows. */
const MOST_ZOOM = 8;
/** Near enough to pick a room out, and far enough to show the way to it. */
const ROOM_ZOOM = 1.8;
/** A pin stands about this tall, in pixels, so nearer an edge it is cut off. */
const MARGIN = 48;

/** From 0 to 1, from the map's left and top. */
interface Spot {
  x: number;
  y: number;
}

/**
 * Pans and zooms `sheet` inside `frame`, by drag, pinch, wheel and double tap. The sheet is resized
 * and not scaled, so that a drawing stays sharp and the pins on it keep their size.
 */
export class Viewport {
  readonly #zoom = zoom<HTMLElement, unknown>().clickDistance(6);
  readonly #frame: HTMLElement;
  readonly #selection: Selection<HTMLElement, unknown, null, undefined>;
  readonly #observer = new ResizeObserver(() => this.#measure());
  readonly #width: number;
  readonly #height: number;
  #frameSize: [number, number] = [0, 0];
  #fitScale = 1;
  /** What is to stay in sight when the frame changes size, until the visitor moves the map. */
  #held: Spot | undefined;

  constructor(frame: HTMLElement, sheet: HTMLElement, map: VenueMap) {
    this.#frame = frame;
    this.#width = map.width;
    this.#height = map.height;
    this.#selection = select(frame);
    const keepWithin = this.#zoom.constrain();
    this.#zoom
      .constrain((transform, extent) => {
        // The view stops at the map's edges, or just past them where a pin sticks out.
        const reach = MARGIN / transform.k;
        const xs = map.markers.map(({ x }) => x * map.width);
        const ys = map.markers.map(({ y }) => y * map.height);
        return keepWithin(transform, extent, [
          [Math.min(0, Math.min(...xs) - reach / 2), Math.min(0, Math.min(...ys) - reach)],
          [
            Math.max(map.width, Math.max(...xs) + reach / 2),
            Math.max(map.height, Math.max(...ys) + reach),
          ],
        ]);
      })
      .extent(() => [[0, 0], this.#frameSize])
      .on('zoom', ({ transform: { x, y, k }, sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
        if (sourceEvent) this.#held = undefined;
        sheet.style.translate = `${x}px ${y}px`;
        sheet.style.width = `${map.width * k}px`;
        sheet.style.height = `${map.height * k}px`;
      });
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) this.#zoom.duration(0);
    this.#selection.call(this.#zoom);
    this.#measure();
    this.#observer.observe(frame);
  }

  zoomBy(factor: number): void {
    this.#zoom.scaleBy(this.#selection, factor);
  }

  /** Looks further right and down, by so many pixels. */
  panBy(x: number, y: number): void {
    const { k } = zoomTransform(this.#frame);
    this.#held = undefined;
    this.#zoom.translateBy(this.#selection, -x / k, -y / k);
  }

  fit(): void {
    this.#held = undefined;
    this.#look({ x: 0.5, y: 0.5 }, this.#fitScale);
  }

  centre(spot: Spot): void {
    this.#held = spot;
    this.#look(spot, Math.max(zoomTransform(this.#frame).k, this.#fitScale * ROOM_ZOOM));
  }

  /** Moves only if the spot is out of sight. */
  reveal(spot: Spot): void {
    const transform = zoomTransform(this.#frame);
    const [x, y] = transform.apply([spot.x * this.#width, spot.y * this.#height]);
    const [width, height] = this.#frameSize;
    this.#held = spot;
    if (Math.min(x, y, width - x, height - y) < MARGIN) this.#look(spot, transform.k);
  }

  close(): void {
    this.#observer.disconnect();
    this.#selection.on('.zoom', null);
  }

  #look({ x, y }: Spot, scale: number): void {
    const [least, most] = this.#zoom.scaleExtent();
    const k = Math.min(most, Math.max(least, scale));
    this.#zoom.transform(this.#selection, zoomIdentity.scale(k));
    this.#zoom.translateTo(this.#selection, x * this.#width, y * this.#height);
  }

  #measure(): void {
    const { clientWidth: width, clientHeight: height } = this.#frame;
    const [oldWidth, oldHeight] = this.#frameSize;
    if (!width || !height || (width === oldWidth && height === oldHeight)) return;
    const before = zoomTransform(this.#frame);
    const [x, y] = before.invert([oldWidth / 2, oldHeight / 2]);
    const nearness = before.k / this.#fitScale;

    this.#frameSize = [width, height];
    this.#fitScale = Math.min(width / this.#width, height / this.#height);
    this.#zoom.scaleExtent([this.#fitScale, Math.max(1, this.#fitScale * MOST_ZOOM)]);
    if (!oldWidth || nearness < 1.001) return this.#look({ x: 0.5, y: 0.5 }, this.#fitScale);
    // A panel that opens below keeps the scale. A phone that is turned keeps the share in sight.
    const scale = width === oldWidth ? before.k : nearness * this.#fitScale;
    this.#look({ x: x / this.#width, y: y / this.#height }, scale);
    if (this.#held) this.reveal(this.#held);
  }
}
