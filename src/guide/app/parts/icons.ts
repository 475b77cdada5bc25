import { html, type TemplateResult } from 'lit';

/** Strokes on a grid of 24. */
const PATHS = {
  clock: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 4.5V12l3 2',
  calendar:
    'M6 5h12a2 2 0 0 1 2 2v11a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2zm-2 5h16M8 3v4m8-4v4',
  search: 'M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14zm5 12 4.5 4.5',
  star: 'm12 3.3 2.7 5.6 6.1.8-4.5 4.3 1.1 6.1-5.4-3-5.4 3L7.7 14 3.2 9.7l6.1-.8z',
  map: 'M9 4 3 6.5V20l6-2.5 6 2.5 6-2.5V4l-6 2.5zm0 0v13.5m6-11V20',
  pin: 'M12 21c-4-4-7-7-7-11a7 7 0 0 1 14 0c0 4-3 7-7 11zm0-13.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5z',
  menu: 'M4 7h16M4 12h16M4 17h16',
  bell: 'M4.5 17.5C6 16 6 14 6 10a6 6 0 0 1 12 0c0 4 0 6 1.5 7.5zM10 21h4',
  person: 'M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM4.5 20.5c1-6.5 14-6.5 15 0',
  info: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 8.5V16m0-8v.1',
  warning: 'M12 4 2.5 20h19zm0 6v4.5m0 2.7v.1',
  share: 'M4 4h6v6H4zm10 0h6v6h-6zM4 14h6v6H4zm10 0h3v3h3v3m-6 0h2m4-6v.1',
  key: 'M8 12a4 4 0 1 0 0 8 4 4 0 0 0 0-8zm3 1 9-9m-3.5 3.5 3 3',
  file: 'M14 3H6v18h13V8zm0 0v5h5',
  link: 'M14 4h6v6m0-6-9 9m7 1v6H4V6h6',
  download: 'M12 4v11m-5-4 5 5 5-5M5 20h14',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  filter: 'M4 6h16M7 12h10m-7 6h4',
  grid: 'M4 5h16v14H4zm0 5h16M10 5v14',
  back: 'm15 5-7 7 7 7',
  forward: 'm9 5 7 7-7 7',
  close: 'm6 6 12 12M18 6 6 18',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="icon icon-${name}" viewBox="0 0 24 24" aria-hidden="true">
    <path d=${PATHS[name]} />
  </svg>`;
}
