import { html, type TemplateResult } from 'lit';
import { href } from '../model/route.ts';
import { t } from '../words.ts';
import { icon, type IconName } from './icons.ts';

/** Says why there is nothing here, and what to do next. */
export function empty(name: IconName, title: string, hint = '', action?: unknown): TemplateResult {
  return html`<div class="empty">
    ${icon(name)} ${title && html`<h2>${title}</h2>`}
    <p>${hint}</p>
    ${action}
  </div>`;
}

export function browseButton(): TemplateResult {
  return html`<a class="button primary" href=${href('programme')}>${t('app.browse')}</a>`;
}
