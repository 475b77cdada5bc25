import { html, nothing, type TemplateResult } from 'lit';
import type { Answer, PhoneState } from '../protocol.ts';
import type { DemoClient } from './client.ts';
import { counted } from './tour.ts';

const SHOWN_TALKS = 4;

const LOCK_SCREEN = html`<div class="lock-screen">
  <b>Locked</b>
  <p>The demo plays this: it hides the page, cuts its links and lets no call through.</p>
  <p>Linking again is real, and needs no server.</p>
</div>`;

function describe({ detail, hops }: Answer): string {
  const away = `${counted(hops, 'hop')} away`;
  return {
    local: 'From its own store',
    peer: `From a phone ${away}`,
    origin: 'From the origin',
    relay: `From the origin, by a phone ${away}`,
    stale: hops > 0 ? `An expired copy, ${away}` : 'Its own expired copy',
    failed: 'Nobody in reach has it',
  }[detail];
}

function countdown(leftMs: number): string {
  const seconds = Math.ceil(leftMs / 1000);
  return seconds <= 0
    ? 'expired'
    : `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

function store({ name, talks, otherDocuments }: PhoneState, client: DemoClient): TemplateResult {
  const more = talks.length - SHOWN_TALKS;
  return html`<ul class="store" aria-label="${name}'s store">
    ${talks.slice(0, SHOWN_TALKS).map(
      ({ key, expiresAt }) =>
        html`<li>
          <span>${client.titleOf(key)}</span>
          <b class=${expiresAt <= client.now ? 'stale' : 'peer'} title="Time to live"
            >${countdown(expiresAt - client.now)}</b
          >
        </li>`,
    )}
    <li class="quiet">
      ${talks.length === 0 ? 'No talks' : more > 0 ? `${more} more` : counted(talks.length, 'talk')},
      and ${otherDocuments} files of the app
    </li>
  </ul>`;
}

/** One phone: its screen, unless it is a guest's, where its last talk came from, and its store. */
export function phoneCard(phone: PhoneState, client: DemoClient, talk: string): TemplateResult {
  const { name, port, last, isReady } = phone;
  const isLocked = phone.lock === 'locked';
  return html`<section class="phone ${port === undefined ? 'card' : ''}" aria-label="Phone ${name}">
    <header>
      <h2>${name}${port === undefined ? html` <small class="quiet">guest</small>` : nothing}</h2>
      <button
        ?disabled=${!isReady || isLocked}
        @click=${() => client.send({ type: 'open', name, key: talk })}
      >
        Open talk
      </button>
      ${
        port === undefined
          ? nothing
          : html`<button
                aria-label="${isLocked ? 'Unlock' : 'Lock'} phone ${name}"
                ?disabled=${!isReady && !isLocked}
                @click=${() => client.send({ type: 'lock', name, isLocked: !isLocked })}
              >
                ${isLocked ? 'Unlock' : 'Lock'}
              </button>
              <button
                aria-label="Remove ${name}"
                title="Remove"
                @click=${() => client.send({ type: 'remove', name })}
              >
                ×
              </button>`
      }
    </header>
    ${
      port === undefined
        ? nothing
        : html`<div class="body">
            <div class="screen">
              <iframe
                title="${name}'s screen"
                ?inert=${isLocked}
                src="${location.protocol}//${location.hostname}:${port}/"
              ></iframe>
              ${isLocked ? LOCK_SCREEN : nothing}
            </div>
          </div>`
    }
    <p class="source ${last?.detail ?? ''}" role="status">
      ${last ? describe(last) : 'No talk opened yet'}
    </p>
    ${store(phone, client)}
  </section>`;
}
