import type { SafeHtml } from './schedule.ts';

export interface Page {
  /** Its name in the address. */
  id: string;
  title: string;
  html: SafeHtml;
}

export interface Marker {
  /** A room of the schedule, or any other place, such as "First aid". */
  name: string;
  /** From 0 to 1, from the map's left and top. */
  x: number;
  y: number;
}

export interface VenueMap {
  id: string;
  title: string;
  /** Relative to the guide. It is only ever shown as an image, so an SVG runs no script. */
  image: string;
  width: number;
  height: number;
  markers: Marker[];
}

/** `venue.json`: what the organiser's folder adds to the schedule. */
export interface Venue {
  format: 1;
  pages: Page[];
  maps: VenueMap[];
}

/** What the app needs before it draws. It is in `index.html`, as the JSON in `<script id="settings">`. */
export interface Settings {
  title: string;
  tagline?: string;
  /** Relative to the guide. */
  logo?: string;
  /** Each session's details are in `talks/<id>.json`, and not in `details.json`. */
  hasTalkFiles?: true;
  /** Those that differ from the app's own table. */
  strings: Record<string, string>;
}
