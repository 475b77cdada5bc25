import { html, nothing, type TemplateResult } from 'lit';
import { href } from '../model/route.ts';
import { guide } from '../state.ts';
import { age, t } from '../words.ts';
import { icon } from './icons.ts';

type Note = TemplateResult | typeof nothing;

/** How old the programme is, and where it came from. */
export function sourceNote(): Note {
  const { source, isBehind } = guide.schedule;
  if (!source) return nothing;
  const values = { age: age(Date.now() - source.vouchedAtMs), count: source.hops };
  const doubt = isBehind ? t('source.behind') : source.isStale ? t('source.stale') : '';
  return html`<p class="note source ${doubt ? 'doubtful' : ''}">
    ${icon('download')}
    <span>${t(`source.${source.detail}`, values)}${doubt && `. ${doubt}`}</span>
  </p>`;
}

/** Shown where this device's clock differs from the venue's, now or at the event's start. */
export function zoneNote(): Note {
  const { clock, programme } = guide;
  const differs = (ms: number): boolean =>
    clock.offsetMs(ms) !== -new Date(ms).getTimezoneOffset() * 60_000;
  const nowMs = Date.now();
  if (!differs(nowMs) && !differs(programme.sessions[0]?.startMs ?? nowMs)) return nothing;
  const zone = clock.zone.replace(/^(?!Etc).*\//, '').replaceAll('_', ' ');
  return html`<p class="note">
    ${icon('clock')} <span>${t('time.zone', { zone, time: clock.time(nowMs) })}</span>
  </p>`;
}

export function flagsNote(): Note {
  const count = guide.plan.flags.size;
  if (count === 0) return nothing;
  return html`<a class="notice warn" href=${href('saved')}>
    ${icon('warning')} <strong>${t('saved.changed', { count })}</strong> ${icon('forward')}
  </a>`;
}
