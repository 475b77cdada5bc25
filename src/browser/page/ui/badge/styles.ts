import { css } from 'lit';

/**
 * Lit adopts this as a constructed sheet, which a strict CSP allows. An important rule inside a
 * shadow tree beats every rule of the site's, and no length is in `rem`, which the site can scale.
 */
export const styles = css`
  :host {
    all: initial !important;
    position: fixed !important;
    z-index: 2147483647 !important;
  }
  :host::before,
  :host::after {
    content: none !important;
  }
  aside {
    position: fixed;
    right: max(12px, env(safe-area-inset-right));
    bottom: max(12px, env(safe-area-inset-bottom));
  }
  @media print {
    aside {
      display: none;
    }
  }
  /* The page has placed it. The panel keeps to the window, where the page's variable says. */
  :host([inline]),
  :host([inline]) aside {
    display: block !important;
    position: static !important;
  }
  :host([inline]) .pill {
    padding: 0 12px 0 10px;
    border-color: #0000;
    background: padding-box var(--wash);
    border-block-width: 5px;
    border-radius: 18px / 22px;
    box-shadow: none;
    white-space: nowrap;
  }
  :host([inline]) .pill:has(strong) {
    border-block-width: 2px;
    border-radius: 20px / 22px;
  }
  :host([inline]) section {
    position: fixed;
    z-index: 2147483647;
    inset: var(--hopcache-panel-inset, auto 12px 12px auto);
    max-height: calc(100dvh - 136px);
  }
  .pill,
  section {
    border: 1px solid var(--line);
    background: var(--paper);
    box-shadow: 0 2px 12px #0003;
  }
  .pill {
    padding: 0 16px 0 14px;
    border-radius: 22px;
  }
  .pill::before {
    content: '';
    padding: 3px;
    border: 2px solid;
    border-radius: 50%;
    color: var(--quiet);
  }
  .pill span:has(strong) {
    font-size: 0.87em;
    font-weight: 400;
    line-height: 1.2;
    text-align: start;
  }
  .pill strong {
    display: block;
    font-weight: 600;
  }
  .outage {
    margin: 0 0 12px;
  }
  .linked::before {
    color: var(--on);
    background: var(--on);
  }
  .warning::before,
  .asking::before {
    color: var(--warn);
    background: var(--warn);
  }
  section {
    position: absolute;
    right: 0;
    bottom: calc(100% + 8px);
    box-sizing: border-box;
    width: min(24em, 100vw - 24px);
    max-height: calc(100dvh - 100px - var(--lift, 0px));
    overflow: auto;
    padding: 14px 16px 16px;
    border-radius: 14px;
    outline: 0;
  }
  h2 {
    margin: 0 32px 10px 0;
    font-size: 1.15em;
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 6px 16px;
    margin: 0 0 4px;
    padding-bottom: 12px;
    border-bottom: 1px solid var(--line);
  }
  dd {
    margin: 0;
  }
  dt {
    color: var(--quiet);
  }
  .actions {
    margin-top: 12px;
  }
  .ask {
    margin-top: 12px;
    padding: 12px;
    border-radius: 10px;
    background: var(--wash);
  }
  [role='switch'] {
    justify-content: space-between;
    width: 100%;
  }
  [role='switch']::after {
    content: '';
    flex: none;
    width: 44px;
    height: 26px;
    border-radius: 13px;
    background: radial-gradient(circle, var(--paper) 9.5px, #0000 10.5px) left / 26px no-repeat
      var(--quiet);
    forced-color-adjust: none;
  }
  [aria-checked='true']::after {
    background-position: right;
    background-color: var(--on);
  }
`;
