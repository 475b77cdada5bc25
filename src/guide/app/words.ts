import { strings } from '../strings.ts';
import { translate } from './model/translate.ts';
import { locale, settings } from './settings.ts';

export const t = translate(strings, settings.strings, locale);

/** "25 min", "1 h 30 min", "3 days". */
export function duration(ms: number): string {
  const minutes = Math.max(1, Math.round(ms / 60_000));
  if (minutes >= 36 * 60) return t('time.days', { count: Math.round(minutes / (24 * 60)) });
  const hours = Math.floor(minutes / 60);
  const rest = hours < 10 ? minutes % 60 : 0;
  return [hours && t('time.hours', { count: hours }), rest && t('time.minutes', { count: rest })]
    .filter(Boolean)
    .join(' ');
}

export function age(ms: number): string {
  return ms < 60_000 ? t('time.justNow') : t('time.ago', { duration: duration(ms) });
}

/** "de" as "German". A schedule may have written anything. */
export function languageName(tag: string): string {
  try {
    return new Intl.DisplayNames(locale, { type: 'language', fallback: 'none' }).of(tag) ?? tag;
  } catch {
    return tag;
  }
}

export function size(bytes: number): string {
  const [unit, scale] =
    bytes >= 1e9 ? ['gigabyte', 1e9] : bytes >= 1e6 ? ['megabyte', 1e6] : ['kilobyte', 1e3];
  const maximumFractionDigits = bytes / scale < 10 ? 1 : 0;
  return (bytes / scale).toLocaleString(locale, { style: 'unit', unit, maximumFractionDigits });
}
