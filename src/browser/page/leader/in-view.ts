import { FRAME_NAME } from '../../bridge/frame-host.ts';

/** Looking costs a layout, so one look serves many questions. */
const LOOK_MS = 250;

/** Says whether a picture that is still loading is in view in this tab. */
export class PicturesInView {
  #urls = new Set<string>();
  #lookedAt = -Infinity;

  has(url: string): boolean {
    if (performance.now() - this.#lookedAt >= LOOK_MS) this.#look();
    return this.#urls.has(url);
  }

  #look(): void {
    const frame = document.querySelector<HTMLIFrameElement>(`iframe[name="${FRAME_NAME}"]`);
    const { images } = frame?.contentDocument ?? document;
    const inView = [...images].filter((image) => {
      const box = image.complete ? undefined : image.getClientRects()[0];
      return (
        box && box.bottom >= 0 && box.top <= innerHeight && box.right >= 0 && box.left <= innerWidth
      );
    });
    this.#urls = new Set(inView.map(({ currentSrc, src }) => currentSrc || src));
    this.#lookedAt = performance.now();
  }
}
