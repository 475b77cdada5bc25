import { html, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { pictureOf } from '../../../browser/page/ui/pairing/picture.ts';
import './qr.css';

function draw(text: string, label: string): TemplateResult {
  const { size, path } = pictureOf(text);
  return html`<svg class="qr" role="img" aria-label=${label} viewBox="0 0 ${size} ${size}">
    <path d=${path} />
  </svg>`;
}

export const qr = (text: string, label: string): unknown =>
  guard([text, label], () => draw(text, label));
