import type { Settings } from '../venue.ts';

const embedded = document.getElementById('settings')?.textContent ?? '{}';

export const settings: Settings = {
  title: document.title,
  strings: {},
  ...(JSON.parse(embedded) as Partial<Settings>),
};

const language = document.documentElement.lang || 'en';

/** The guide's language, in the visitor's region if they speak it: that picks 14:00 or 2:00 PM. */
export const locale =
  navigator.languages.find((tag) => tag.toLowerCase().startsWith(`${language.toLowerCase()}-`)) ??
  language;
