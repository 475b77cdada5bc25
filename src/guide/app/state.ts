import type { Hopcache } from '../../browser/page/api/types.ts';
import type { Details, SafeHtml, Schedule } from '../schedule.ts';
import type { Venue } from '../venue.ts';
import { keep, recall } from './memory.ts';
import { Clock } from './model/clock.ts';
import { Plan, readFavourites, type Favourite, type Flag } from './model/favourites.ts';
import { Feed } from './model/feed.ts';
import type { Post } from './model/posts.ts';
import { Programme } from './model/programme.ts';
import { locale } from './settings.ts';

const NO_SCHEDULE: Schedule = {
  format: 1,
  title: '',
  timeZone: 'UTC',
  sessions: [],
  speakers: [],
  rooms: [],
  tracks: [],
};

/** How long the guide says that its programme has been updated. */
const TOLD_MS = 8000;
const MOST_GONE = 200;

/** An edit makes a post unread again. */
export const editionOf = (post: Post): string => `${post.id}@${post.at}`;

/** All that the screens draw from. It fires `change`. */
class Guide extends EventTarget {
  readonly changed = (): void => void this.dispatchEvent(new Event('change'));

  readonly schedule = new Feed<Schedule>(
    'schedule.json',
    ({ format, sessions }) => format === 1 && Array.isArray(sessions),
    () => this.#onSchedule(),
  );
  readonly venue = new Feed<Venue>('venue.json', ({ format }) => format === 1, this.changed);
  readonly details = new Feed<Details<SafeHtml>>(
    'details.json',
    ({ sessions, speakers }) => Boolean(sessions && speakers),
    this.changed,
  );

  readonly feeds = [this.schedule, this.venue, this.details];

  /** Absent on a plain host, and until it is ready. */
  hopcache?: Hopcache;
  clock = new Clock('UTC', locale);
  programme = new Programme(NO_SCHEDULE, [], this.clock);
  plan = new Plan([], this.programme);
  posts: Post[] = [];
  /** Editions of the posts that came while the guide was open. */
  readonly arrivals = new Set<string>();
  isJustUpdated = false;
  canKeep = true;
  /** Favourites that were removed from the programme, kept so that an export can cancel them. */
  gone: Favourite[] = [];

  #favourites: Favourite[] = [];
  #hasPosts = false;
  #updateTimer?: ReturnType<typeof setTimeout>;
  #read = new Set<unknown>();

  /** That a room is full or a talk is late is news only to those who saved it. */
  get news(): Post[] {
    return this.posts.filter(({ topic, content }) => {
      if (topic === 'announcement' || this.plan.favourites.has(content.session)) return true;
      return Object.keys(content).some((name) => !['session', 'full', 'delayed'].includes(name));
    });
  }

  get unread(): Post[] {
    return this.news.filter((post) => !post.isOurs && !this.#read.has(editionOf(post)));
  }

  /** Takes up what an earlier visit or another tab kept. */
  recall(): void {
    const read = recall('read');
    this.#read = new Set(Array.isArray(read) ? read : []);
    this.#favourites = readFavourites(recall('favourites'));
    this.gone = readFavourites(recall('gone'));
    this.#replan();
  }

  setFavourites(favourites: Favourite[]): void {
    this.#favourites = favourites;
    this.canKeep = keep('favourites', favourites);
    this.#replan();
  }

  acknowledge(flag: Flag): void {
    if (!flag.entry) {
      this.gone = [...this.gone.filter(({ id }) => id !== flag.seen.id), flag.seen].slice(
        -MOST_GONE,
      );
      keep('gone', this.gone);
    }
    this.setFavourites(this.plan.acknowledged(flag));
  }

  setPosts(posts: Post[]): void {
    const known = new Set(this.posts.map(editionOf));
    for (const edition of posts.map(editionOf)) {
      if (this.#hasPosts && !known.has(edition)) this.arrivals.add(edition);
    }
    this.#hasPosts = true;
    if (posts.length + this.posts.length === 0) return;
    this.posts = posts;
    this.#rebuild();
  }

  markRead(posts: Post[]): void {
    for (const post of posts) this.#read.add(editionOf(post));
    keep('read', [...this.#read].slice(-1000));
    this.changed();
  }

  setJustUpdated(isJustUpdated: boolean): void {
    this.isJustUpdated = isJustUpdated;
    clearTimeout(this.#updateTimer);
    if (isJustUpdated) this.#updateTimer = setTimeout(() => this.setJustUpdated(false), TOLD_MS);
    this.changed();
  }

  #onSchedule(): void {
    const drawn = this.programme.schedule;
    if (!this.schedule.value || this.schedule.value === drawn) return this.changed();
    this.#rebuild();
    if (drawn !== NO_SCHEDULE) this.setJustUpdated(true);
  }

  #rebuild(): void {
    const schedule = this.schedule.value ?? NO_SCHEDULE;
    if (schedule.timeZone !== this.clock.zone) this.clock = new Clock(schedule.timeZone, locale);
    const changes = this.posts.flatMap((post) =>
      post.topic === 'session-change' ? post.content : [],
    );
    this.programme = new Programme(schedule, changes, this.clock);
    this.#replan();
  }

  #replan(): void {
    // Before the schedule arrives, every favourite would look removed.
    this.plan = new Plan(this.schedule.value ? this.#favourites : [], this.programme);
    this.changed();
  }
}

export const guide = new Guide();
