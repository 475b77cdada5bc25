/** Where a visitor was in a page. Browsers keep this for a frame, except when its host reloads. */
export interface Place {
  url: string;
  left: number;
  top: number;
  /** What was typed or chosen, for each form field in order. It never goes into storage. */
  fields?: [value: string, isChecked: boolean][];
}

const KEY = 'hopcache place';

const fieldsOf = (view: Window): HTMLInputElement[] => [
  ...view.document.querySelectorAll<HTMLInputElement>(
    'textarea, select, input:not([type=hidden], [type=password], [type=file], [autocomplete=off])',
  ),
];

export function placeOf(view: Window): Place {
  const fields = fieldsOf(view).map(({ value, checked }): [string, boolean] => [value, checked]);
  return { url: view.location.href, left: view.scrollX, top: view.scrollY, fields };
}

export function returnTo({ left, top, fields = [] }: Place, view: Window): void {
  const present = fieldsOf(view);
  // A page that has built other fields since would get the values in the wrong ones.
  if (present.length === fields.length) {
    fields.forEach(([value, checked], at) => Object.assign(present[at] ?? {}, { value, checked }));
  }
  if (view.history.scrollRestoration === 'auto') view.scrollTo({ left, top, behavior: 'instant' });
}

export function keepForReload(view: Window): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...placeOf(view), fields: undefined }));
  } catch {
    // With storage full or forbidden, the page opens at its top.
  }
}

/** The place that the last host of this tab kept, if this one is its reload or a return to it. */
export function keptPlace(): Place | undefined {
  const [timing] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  try {
    const kept = JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Place | null;
    sessionStorage.removeItem(KEY);
    return timing?.type !== 'navigate' && kept?.url === location.href ? kept : undefined;
  } catch {
    return undefined;
  }
}
