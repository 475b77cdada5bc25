import { css } from 'lit';

export const styles = css`
  .progress {
    color: var(--on);
    font-size: 0.875em;
    font-weight: 600;
  }
  .outcome {
    padding: 12px 4px;
    text-align: center;
  }
  .outcome .mark {
    width: 56px;
    height: 56px;
    margin-bottom: 8px;
    stroke-width: 1.5;
  }
  /* As large as the screen allows with the buttons still in view. */
  .square {
    justify-self: center;
    width: min(100%, max(220px, 100dvh - 300px));
    aspect-ratio: 1;
    border-radius: 10px;
  }
  .square:has(+ [open]) {
    width: min(100%, max(220px, 100dvh - 380px));
  }
  /* Black on white in every theme: not every scanner reads a code in negative. */
  svg.square {
    background: #fff;
    fill: #000;
    box-shadow: 0 0 0 1px var(--line);
    shape-rendering: crispEdges;
    forced-color-adjust: none;
  }
  .viewfinder {
    position: relative;
    overflow: hidden;
    background: #000;
  }
  video {
    position: absolute;
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
  .viewfinder::after {
    content: '';
    position: absolute;
    inset: 9%;
    border: 2px solid #fff;
    border-radius: 14px;
    box-shadow: 0 0 0 100px #0005;
  }
  .note,
  [role='alert'] {
    display: flex;
    gap: 8px;
    padding: 10px 12px;
    border-radius: 10px;
    background: var(--wash);
  }
  [role='alert'] {
    border: 1px solid var(--warn);
  }
  .viewfinder [role='alert'] {
    position: absolute;
    inset: auto 8px 8px;
    z-index: 1;
  }
  details {
    margin: -6px 0;
  }
  details[open] {
    margin-bottom: 0;
  }
  summary {
    padding: 11px 0;
    border-radius: 6px;
    color: var(--quiet);
    cursor: pointer;
  }
  [role='status']:not(:empty) {
    margin-top: 6px;
  }
  /* Below 16 px, a phone zooms in on a field that has the focus. */
  input {
    flex: 100 1 0;
    min-width: 0;
    padding: 0 12px;
    border: 1px solid var(--quiet);
    border-radius: 10px;
    background: var(--paper);
    color: inherit;
    font: inherit;
    font-size: max(1em, 16px);
    text-overflow: ellipsis;
  }
  ::placeholder {
    color: var(--quiet);
  }
`;
