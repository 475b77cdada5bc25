import { html, nothing, type TemplateResult } from 'lit';
import { unsafeHTML } from 'lit/directives/unsafe-html.js';
import type { SafeHtml } from '../../schedule.ts';

/** Text that was sanitised when the guide was written. A wide table scrolls, by keyboard too. */
export function prose(text: SafeHtml, dir?: 'auto'): TemplateResult {
  const markup = text
    .replace(/<table\b/g, '<div class="scrolls" tabindex="0">$&')
    .replace(/<\/table>/g, '$&</div>');
  return html`<div class="prose" dir=${dir ?? nothing}>${unsafeHTML(markup)}</div>`;
}
