type Connection = Partial<EventTarget> & { saveData?: boolean; type?: string };

/** Only Chromium has this. */
export const connection = (): Connection =>
  (navigator as { connection?: Connection }).connection ?? {};

export const isMetered = (): boolean =>
  connection().saveData === true || connection().type === 'cellular';
