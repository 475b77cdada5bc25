import { css, html, LitElement, nothing, type TemplateResult } from 'lit';
import { OWN_PATHS } from '../../../content/paths.ts';
import { staffKeyIn } from '../../../content/staff/enrolment.ts';
import type { StaffRow } from '../../../peer/pulse/report.ts';
import { alertOf, fieldsOf, qr, timeOf, toolStyles } from '../tool.ts';
import { ask } from './api.ts';

const HOURS = { '8 hours': 8, '1 day': 24, '3 days': 72, '1 week': 168 };

/** Enrols and revokes staff phones. It fires `changed`. */
class StaffList extends LitElement {
  static override styles = [
    toolStyles,
    css`
      :host {
        position: static;
        min-height: 0;
      }
    `,
  ];
  static override properties = {
    members: {},
    key: { state: true },
    problem: { state: true },
    added: { state: true },
  };
  declare members: StaffRow[];
  declare private key?: string;
  declare private problem?: string;
  declare private added?: StaffRow | undefined;

  override render(): TemplateResult {
    const { members, added, key = '', problem = '' } = this;
    const known = members.find((each) => each.key === staffKeyIn(key) && each.state === 'active');
    return html`<section class="card">
      <h2>Staff phones</h2>
      ${
        members.length > 0
          ? html`<ul class="list">
              ${members.map((each) => this.#row(each))}
            </ul>`
          : nothing
      }
      ${
        added
          ? html`<p role="status">
                <bdi>${added.name}</bdi> may publish. If that phone cannot reach the site, let it
                scan this.
              </p>
              ${qr(added.code, 'QR code for that phone')}`
          : nothing
      }
      <h3>Add a phone</h3>
      <p class="quiet">
        On that phone, open <a href="/${OWN_PATHS.desk}">${location.host}/${OWN_PATHS.desk}</a>, or
        a guide’s staff desk. It shows its key.
      </p>
      <tool-scanner
        label="Scan its key"
        @scanned=${({ detail }: CustomEvent<string>) => (this.key = detail)}
      ></tool-scanner>
      <form @submit=${this.#add}>
        <label
          >Its key
          <input
            name="key"
            required
            autocomplete="off"
            spellcheck="false"
            .value=${key}
            @input=${(event: Event) => (this.key = (event.target as HTMLInputElement).value)}
        /></label>
        ${
          known
            ? html`<div role="status" class="row">
                <span>That is <bdi>${known.name}</bdi>.</span>${this.#revokeButton(known)}
              </div>`
            : nothing
        }
        <label
          >Name, shown as the author <input name="name" required maxlength="60" dir="auto"
        /></label>
        <label
          >May publish for
          <select name="hours">
            ${Object.entries(HOURS).map(([label, hours]) => html`<option value=${hours}>${label}</option>`)}
          </select></label
        >
        ${alertOf(problem)}
        <button class="primary">Add this phone</button>
      </form>
    </section>`;
  }

  #row(member: StaffRow): TemplateResult {
    const { name, state, until } = member;
    return html`<li class="row">
      <span
        ><bdi>${name}</bdi>
        <span class="quiet">${state === 'active' ? `until ${timeOf(until)}` : state}</span></span
      >
      ${state === 'revoked' ? nothing : this.#revokeButton(member)}
    </li>`;
  }

  #revokeButton({ name, key }: StaffRow): TemplateResult {
    const revoke = (): unknown =>
      confirm(`Revoke ${name}? All that it has posted is withdrawn.`) &&
      this.#order({ revoke: key });
    return html`<button type="button" aria-label="Revoke ${name}" @click=${revoke}>Revoke</button>`;
  }

  readonly #add = async (event: SubmitEvent): Promise<void> => {
    const form = event.target as HTMLFormElement;
    const { key, name, hours } = fieldsOf(event);
    this.added = await this.#order({ key, name, until: Date.now() + 3_600_000 * Number(hours) });
    if (!this.added) return;
    form.reset();
    this.key = '';
  };

  async #order(order: object): Promise<StaffRow | undefined> {
    [this.problem, this.added] = ['', undefined];
    const member = await ask<StaffRow>('staff', order).catch(
      ({ message }: Error) => void (this.problem = message),
    );
    this.dispatchEvent(new Event('changed'));
    return member;
  }
}

customElements.define('status-staff', StaffList);
