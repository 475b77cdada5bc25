import { guide } from './state.ts';

let offer: (Event & { prompt(): Promise<unknown> }) | undefined;

function setOffer(event?: Event): void {
  offer = event as typeof offer;
  guide.changed();
}

/** The browser's own banner would cover the tabs, so the guide makes the offer itself. */
export function awaitInstallOffer(): void {
  addEventListener('beforeinstallprompt', (event) => {
    event.preventDefault();
    setOffer(event);
  });
  addEventListener('appinstalled', () => setOffer());
}

/** What opens the browser's prompt, if it has one. An offer can be used once. */
export function installOffer(): (() => void) | undefined {
  if (!offer) return undefined;
  return () => {
    offer?.prompt().catch(() => undefined);
    setOffer();
  };
}
