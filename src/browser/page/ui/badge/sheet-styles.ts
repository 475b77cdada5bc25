import { css } from 'lit';
import { theme } from './theme.ts';

export const sheetStyles = [
  theme,
  css`
    dialog {
      box-sizing: border-box;
      width: min(26em, 100vw - 16px);
      max-width: none;
      max-height: calc(100dvh - 16px);
      padding: 14px 16px 16px;
      border: 1px solid var(--line);
      border-radius: 16px;
      background: var(--paper);
      box-shadow: 0 8px 40px #0005;
      font-size: 0.9375em;
      overscroll-behavior: contain;
    }
    dialog[open] {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 12px;
    }
    dialog::backdrop {
      background: #0009;
    }
    h2,
    h3 {
      margin: 0;
      outline: 0;
    }
    h2 {
      margin-right: 32px;
      color: var(--quiet);
      font-size: 1em;
      font-weight: 600;
    }
    h3 {
      margin-bottom: 4px;
      font-size: 1.25em;
      line-height: 1.25;
    }
    .actions .primary {
      border-color: var(--on);
      background: var(--on);
      color: var(--paper);
    }
    .mark {
      flex: none;
      width: 22px;
      height: 22px;
      fill: none;
      stroke: currentColor;
      stroke-width: 2;
      stroke-linecap: round;
      stroke-linejoin: round;
      color: var(--quiet);
    }
    .mark.good {
      color: var(--on);
    }
    .mark.bad {
      color: var(--warn);
    }
    @media (prefers-reduced-motion: no-preference) {
      .mark.busy {
        animation: turn 1s linear infinite;
      }
    }
    @keyframes turn {
      to {
        rotate: 1turn;
      }
    }
  `,
];
