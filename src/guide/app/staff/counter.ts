import { html, type TemplateResult } from 'lit';
import { t } from '../words.ts';

export const lengthText = (left: number): string =>
  t(left < 0 ? 'post.over' : 'post.left', { count: Math.abs(left) });

export const counter = (left: number): TemplateResult =>
  html`<p id="staff-left" class="quiet left ${left < 0 ? 'over' : ''}">${lengthText(left)}</p>`;
