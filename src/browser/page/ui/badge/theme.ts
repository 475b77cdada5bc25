import { css } from 'lit';

/** The colours, type and buttons that the badge and its dialogs have in common. */
export const theme = css`
  aside,
  dialog {
    --paper: #fff;
    --wash: #f1f3f5;
    --ink: #1b1f24;
    --quiet: #555e69;
    --line: #c9ced6;
    --on: #12784a;
    --warn: #a35200;
    color: var(--ink);
    font:
      0.875em/1.45 system-ui,
      sans-serif;
  }
  @media (prefers-color-scheme: dark) {
    aside,
    dialog {
      --paper: #20252c;
      --wash: #2b323b;
      --ink: #f1f3f5;
      --quiet: #b3bbc5;
      --line: #4a535e;
      --on: #52d395;
      --warn: #ffb454;
      color-scheme: dark;
    }
  }
  p {
    margin: 0;
  }
  .quiet {
    color: var(--quiet);
  }
  button {
    display: flex;
    align-items: center;
    gap: 8px;
    min-height: 44px;
    padding: 0;
    border: 0;
    background: none;
    color: inherit;
    font: inherit;
    font-weight: 600;
    text-align: left;
    cursor: pointer;
  }
  :focus-visible:not([tabindex]) {
    outline: 2px solid var(--ink);
    box-shadow: 0 0 0 4px var(--paper);
  }
  .actions {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
  }
  .actions button {
    flex: auto;
    justify-content: center;
    padding: 0 12px;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--paper);
  }
  .close {
    position: absolute;
    top: 3px;
    right: 3px;
    justify-content: center;
    width: 44px;
    border-radius: 12px;
    font-size: 1.6em;
    font-weight: 400;
  }
`;
