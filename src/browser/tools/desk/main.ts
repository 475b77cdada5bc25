import { html, LitElement, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { utf8 } from '../../../content/bytes.ts';
import { MAX_BODY_BYTES } from '../../../content/staff/bulletin.ts';
import type { StaffRole } from '../../page/api/bulletins.ts';
import { announcementsOf, type Announcement } from '../../page/ui/announcements/read.ts';
import {
  alertOf,
  copy,
  fieldsOf,
  keepThisPage,
  qr,
  timeOf,
  toolStyles,
  whenLoaded,
} from '../tool.ts';

const DRAFT = `hopcache ${new URL('../../', location.href).pathname} desk`;
/** The room that is left is told once it is this small. */
const TIGHT_BYTES = 200;

const NOT_ACTIVE = {
  none: 'This phone may not publish yet.',
  expired: 'This phone’s time to publish is over.',
  revoked: 'The organiser has withdrawn this phone’s right to publish.',
};

function storedDraft(text?: string): string {
  try {
    if (text !== undefined) localStorage.setItem(DRAFT, text);
    return localStorage.getItem(DRAFT) ?? '';
  } catch {
    return text ?? '';
  }
}

/** Lets staff post announcements on any site. */
class Desk extends LitElement {
  static override styles = toolStyles;
  #role: StaffRole | undefined;
  #posts: Announcement[] = [];
  #draft = storedDraft();
  #edit: { id: string; text: string } | undefined;
  #problem = '';
  #note = '';
  #isBusy = false;
  /** A retraction leaves the list at once, so only the links tell whether it has gone anywhere. */
  #isAlone = false;

  override connectedCallback(): void {
    super.connectedCallback();
    const read = (): void => void this.#read();
    for (const type of ['bulletins', 'update', 'change'])
      window.hopcache.addEventListener(type, read);
    read();
    void keepThisPage();
  }

  async #read(): Promise<void> {
    const { hopcache } = window;
    try {
      const [role, bulletins, { uplink, neighbours }] = await Promise.all([
        hopcache.staff(),
        hopcache.bulletins(),
        hopcache.status(),
      ]);
      [this.#role, this.#posts] = [role, announcementsOf(bulletins)];
      this.#isAlone = !uplink && neighbours.length === 0;
    } catch (error) {
      if (!this.#role) this.#problem = (error as Error).message;
    }
    this.requestUpdate();
  }

  async #act(work: () => Promise<unknown>): Promise<void> {
    if (this.#isBusy) return;
    [this.#isBusy, this.#problem, this.#note] = [true, '', ''];
    await work().catch(({ message }: Error) => (this.#problem = message));
    this.#isBusy = false;
    await this.#read();
  }

  override render(): TemplateResult {
    const role = this.#role;
    const content = !role
      ? alertOf(this.#problem)
      : role.state === 'active'
        ? this.#desk(role)
        : this.#enrolment(role, NOT_ACTIVE[role.state]);
    return html`<main>
      <h1>Staff desk</h1>
      ${content}
    </main>`;
  }

  #enrolment({ key }: StaffRole, reason: string): TemplateResult {
    const enrol = (code = ''): void => void this.#act(() => window.hopcache.enrol(code));
    return html`<section class="card">
        <h2>${reason}</h2>
        <p>Let the organiser scan this key on their status page. The desk then opens by itself.</p>
        ${qr(key, 'QR code of the staff key')}
        <div class="row">
          <input readonly aria-label="This phone’s key" .value=${key} />
          <button @click=${() => this.#act(async () => (this.#note = await copy(key)))}>
            Copy
          </button>
        </div>
        <p role="status" class="quiet">${this.#note}</p>
      </section>
      <section class="card">
        <h2>If this phone cannot reach the site</h2>
        <tool-scanner
          label="Scan the organiser’s code"
          @scanned=${({ detail }: CustomEvent<string>) => enrol(detail)}
        ></tool-scanner>
        <form @submit=${(event: SubmitEvent) => enrol(fieldsOf(event).code)}>
          <label
            >Or paste it <textarea name="code" required rows="2" spellcheck="false"></textarea>
          </label>
          ${alertOf(this.#problem)}
          <button>Use this code</button>
        </form>
      </section>`;
  }

  #desk({ delegation }: StaffRole): TemplateResult {
    const edit = this.#edit;
    const text = edit?.text ?? this.#draft;
    const room = MAX_BODY_BYTES - utf8(JSON.stringify({ text: text.trim() })).length;
    const onInput = ({ target }: Event): void => {
      const { value } = target as HTMLTextAreaElement;
      if (edit) edit.text = value;
      else this.#draft = storedDraft(value);
      this.requestUpdate();
    };
    return html`<form class="card" @submit=${this.#publish}>
        <p class="quiet">
          You post as <bdi>${delegation?.name}</bdi>, until ${timeOf(delegation?.until ?? 0)}.
        </p>
        ${this.#isAlone ? html`<p class="partly">This phone reaches neither the site nor anyone nearby. What you post or retract goes out when it does.</p>` : nothing}
        <label
          >${edit ? 'Change the announcement' : 'A new announcement'}
          <textarea required rows="4" dir="auto" .value=${live(text)} @input=${onInput}></textarea>
        </label>
        ${room < TIGHT_BYTES ? html`<p class=${room < 0 ? 'no' : 'quiet'}>${room < 0 ? 'This is too long.' : 'There is little room left.'}</p>` : nothing}
        ${alertOf(this.#problem)}
        <div class="row">
          <button class="primary" ?disabled=${room < 0}>
            ${edit ? 'Save the change' : 'Publish'}
          </button>
          ${edit ? html`<button type="button" @click=${() => this.#setEdit(undefined)}>Cancel</button>` : nothing}
        </div>
      </form>
      ${
        this.#posts.length > 0
          ? html`<section class="card">
              <h2>Announcements</h2>
              <ul class="list">
                ${this.#posts.map((post) => this.#item(post))}
              </ul>
            </section>`
          : nothing
      }`;
  }

  #item({ id, text, author, postedAt, editedAt, isOurs, isSent }: Announcement): TemplateResult {
    const retract = (): unknown =>
      confirm('Retract this announcement?') && this.#act(() => window.hopcache.retract(id));
    return html`<li class="stack">
      <p dir="auto" .style=${'white-space:pre-line'}>${text}</p>
      <div class="row">
        <span class="quiet"
          ><bdi>${author}</bdi> ·
          ${timeOf(editedAt ?? postedAt)}${isOurs ? html` · <b class=${isSent ? 'yes' : 'partly'}>${isSent ? 'Sent' : 'Not sent yet'}</b>` : nothing}</span
        >
        ${isOurs ? html`<button @click=${() => this.#setEdit({ id, text })}>Edit</button><button @click=${retract}>Retract</button>` : nothing}
      </div>
    </li>`;
  }

  #setEdit(edit: { id: string; text: string } | undefined): void {
    this.#edit = edit;
    this.requestUpdate();
    this.renderRoot.querySelector('textarea')?.focus();
  }

  readonly #publish = (event: SubmitEvent): void => {
    event.preventDefault();
    const [edit, draft] = [this.#edit, this.#draft];
    const text = (edit?.text ?? draft).trim();
    void this.#act(async () => {
      if (!text) throw new Error('Write something first.');
      await window.hopcache.publish({ topic: 'announcement', content: { text }, id: edit?.id });
      if (edit) this.#edit = undefined;
      else if (this.#draft === draft) this.#draft = storedDraft('');
    });
  };
}

whenLoaded(() => customElements.define('hopcache-desk', Desk));
