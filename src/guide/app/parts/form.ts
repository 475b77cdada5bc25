import { html, nothing } from 'lit';
import { GuideElement } from '../element.ts';
import { icon } from './icons.ts';

export const valueOf = ({ target }: Event): string => (target as HTMLInputElement).value;

export const reasonOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** A form that does one thing at a time, and says why if it could not. */
export class GuideForm extends GuideElement {
  #fault = '';
  #isBusy = false;

  protected complain(fault: string): void {
    this.#fault = fault;
    this.requestUpdate();
  }

  /** A second tap meanwhile does nothing. Disabling the button would lose the keyboard's place. */
  protected async attempt(
    action: () => Promise<void>,
    explain = (reason: string): string => reason,
  ): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.complain('');
    try {
      await action();
    } catch (error) {
      this.complain(explain(reasonOf(error)));
    } finally {
      this.#isBusy = false;
    }
  }

  /** For when what had the focus is about to go. */
  async focusOn(selector: string): Promise<void> {
    this.requestUpdate();
    await this.updateComplete;
    this.querySelector<HTMLElement>(selector)?.focus();
  }

  protected alert(): unknown {
    return this.#fault
      ? html`<p class="notice bad" role="alert">${icon('warning')}<span>${this.#fault}</span></p>`
      : nothing;
  }
}
