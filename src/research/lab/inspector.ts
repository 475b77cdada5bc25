import { html, nothing, type TemplateResult } from 'lit';
import type { Tables } from '../../core/terminal/scheme.ts';
import { formatNumber } from '../sim/report/numbers.ts';
import type { Details, RequestPath, RequestRow } from './protocol.ts';

/** A TTL of `inf` is some thirty years. */
const ENDLESS_SECONDS = 1e8;

function outcomeOf({ result }: RequestRow): string {
  if (!result) return 'searching';
  const { source, hops } = result;
  if (!source) return 'failed';
  return hops === 0 ? source : `${source}, ${hops} ${hops === 1 ? 'hop' : 'hops'}`;
}

export function requestList(
  rows: RequestRow[],
  chosen: number | undefined,
  choose: (id: number) => void,
): TemplateResult {
  return html`<h3>Latest requests</h3>
    <ul class="requests">
      ${rows.map(
        (row) =>
          html`<li>
            <button
              aria-pressed=${row.id === chosen}
              @pointerdown=${() => choose(row.id)}
              @click=${({ detail }: MouseEvent) => detail === 0 && choose(row.id)}
            >
              <span>${row.asker} wants ${row.key}</span>
              <span class=${row.result && !row.result.source ? 'failed' : ''}
                >${outcomeOf(row)}</span
              >
            </button>
          </li>`,
      )}
    </ul>`;
}

export function pathPanel(path: RequestPath): TemplateResult {
  const { asker, key, startedAt, result, counts, way } = path;
  const messages = Object.entries(counts).map(([kind, count]) => `${count} ${kind}`);
  return html`<section class="panel path" role="group" aria-label="The request's path">
    <h3>${asker} asked for ${key} at ${startedAt.toFixed(1)} s</h3>
    <p>Outcome: ${outcomeOf(path)}${result ? `, after ${formatNumber(result.tookMs)} ms` : ''}.</p>
    ${way.length > 0 ? html`<p>The document went ${way.join(' → ')}.</p>` : nothing}
    <p class="quiet">Messages: ${messages.join(', ') || 'none'}.</p>
  </section>`;
}

function table(name: string, rows: Tables[string], time: number): TemplateResult {
  const columns = Object.keys(rows[0] ?? {});
  const cell = (column: string, value: unknown): unknown => {
    if (column !== 'until' || typeof value !== 'number') return value ?? '–';
    const left = value / 1000 - time;
    return left > ENDLESS_SECONDS ? '∞' : left <= 0 ? 'expired' : `${Math.ceil(left)} s`;
  };
  return html`<div class="scroll" tabindex="0" role="group" aria-label=${name}>
    <table>
      <caption>
        ${name}
      </caption>
      <thead>
        <tr>
          ${columns.map((column) => html`<th>${column === 'until' ? 'time left' : column}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>
              ${columns.map((column) => html`<td>${cell(column, row[column])}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

export function nodePanel(
  { id, neighbours, tables }: NonNullable<Details['node']>,
  time: number,
): TemplateResult {
  return html`<section class="panel node" role="group" aria-label="Node ${id}">
    <h3>Node ${id}</h3>
    <p class="quiet">Neighbours: ${neighbours.join(', ') || 'none'}</p>
    ${Object.entries(tables).map(([name, rows]) => table(name, rows, time))}
  </section>`;
}
