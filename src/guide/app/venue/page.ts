import { html } from 'lit';
import { unsafeHTML } from 'lit/directives/unsafe-html.js';
import { href } from '../model/route.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';

const screen: Screen = ({ id }) => {
  const page = guide.venue.value?.pages.find((page) => page.id === id);
  return (
    page && {
      title: page.title,
      parent: href('more'),
      // It was sanitised when the guide was written.
      body: html`<div class="prose">${unsafeHTML(page.html)}</div>`,
    }
  );
};

export default screen;
