import decodeQR from 'qr/decode.js';

/** Often enough to feel instant, and seldom enough to leave a slow phone's preview smooth. */
const SCAN_MS = 120;

export type NoCamera = 'refused' | 'missing' | 'skipped';

/** The rear camera where there is one. 720 lines give the densest code several pixels a module. */
export async function openCamera(): Promise<MediaStream | NoCamera> {
  const video = { facingMode: 'environment', width: { ideal: 1280 }, height: { ideal: 720 } };
  try {
    return await navigator.mediaDevices.getUserMedia({ video });
  } catch (error) {
    return error instanceof Error && error.name === 'NotAllowedError' ? 'refused' : 'missing';
  }
}

/** Reports each QR code as it comes into view. Returns the way to stop. */
export function scan(video: HTMLVideoElement, onText: (text: string) => void): () => void {
  const canvas = document.createElement('canvas');
  const context = canvas.getContext('2d', { willReadFrequently: true });
  let last: string | undefined;

  function read(): string | undefined {
    const { videoWidth: width, videoHeight: height } = video;
    if (!context || width === 0) return undefined;
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    context.drawImage(video, 0, 0);
    try {
      return decodeQR(context.getImageData(0, 0, width, height));
    } catch {
      // The decoder's way of saying that this frame has no code.
      return undefined;
    }
  }

  function look(): void {
    const text = read();
    timer = setTimeout(look, SCAN_MS);
    if (text !== undefined && text !== last) onText(text);
    last = text;
  }

  let timer = setTimeout(look, SCAN_MS);
  return () => clearTimeout(timer);
}
