import { WORDS_ID } from '../../browser/page/ui/badge/translation.ts';
import type { Settings } from '../venue.ts';
import type { AppFiles } from './app-files.ts';
import { escapeMarkup } from './escape.ts';
import type { Icons } from './icons.ts';
import { directionOf } from './language.ts';
import type { Theme } from './theme.ts';

export interface Shell {
  settings: Settings;
  language: string;
  theme: Theme;
  icons: Icons;
  app: AppFiles;
  firstScript?: string;
}

const isForBadge = ([key]: [string, string]): boolean => /^(?:badge|check|pair)\./.test(key);

const data = (id: string, value: unknown): string =>
  `<script id="${id}" type="application/json">${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`;

/** It has no inline script or style, so it works under a strict Content Security Policy. */
export function indexHtml({ settings, language, theme, icons, app, firstScript }: Shell): string {
  const { title, tagline } = settings;
  const words = Object.entries(settings.strings);
  const themeColour = (scheme: keyof Theme): string =>
    `<meta name="theme-color" content="${theme[scheme].brand}" media="(prefers-color-scheme: ${scheme})">`;
  const lines = [
    '<!doctype html>',
    `<html lang="${language}" dir="${directionOf(language)}">`,
    '<head>',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">',
    '<meta name="color-scheme" content="light dark">',
    '<meta name="hopcache-frame" content="off">',
    `<title>${escapeMarkup(title)}</title>`,
    ...(tagline ? [`<meta name="description" content="${escapeMarkup(tagline)}">`] : []),
    themeColour('light'),
    themeColour('dark'),
    '<link rel="manifest" href="manifest.webmanifest">',
    `<link rel="icon" href="${icons.small}">`,
    `<link rel="apple-touch-icon" href="${icons.apple}">`,
    ...['theme.css', ...app.styles].map((url) => `<link rel="stylesheet" href="${url}">`),
    ...app.imports.map((url) => `<link rel="modulepreload" href="${url}">`),
    data('settings', {
      ...settings,
      strings: Object.fromEntries(words.filter((each) => !isForBadge(each))),
    }),
    ...(words.some(isForBadge)
      ? [data(WORDS_ID, Object.fromEntries(words.filter(isForBadge)))]
      : []),
    ...(firstScript ? [`<script src="${firstScript}"></script>`] : []),
    `<script type="module" src="${app.script}"></script>`,
    '</head>',
    '<body>',
    '<guide-app></guide-app>',
    '<noscript lang="en">This guide needs JavaScript.</noscript>',
    '</body>',
    '</html>',
  ];
  return `${lines.join('\n')}\n`;
}

export function webManifest({ settings, language, theme, icons }: Shell): string {
  const icon = (src: string, size: number, purpose: string): object => ({
    src,
    sizes: `${size}x${size}`,
    type: 'image/png',
    purpose,
  });
  return JSON.stringify({
    name: settings.title,
    description: settings.tagline,
    lang: language,
    dir: directionOf(language),
    start_url: './',
    scope: './',
    display: 'standalone',
    theme_color: theme.light.brand,
    background_color: '#ffffff',
    icons: [
      icon(icons.small, 192, 'any'),
      icon(icons.large, 512, 'any'),
      icon(icons.maskable, 512, 'maskable'),
    ],
  });
}
