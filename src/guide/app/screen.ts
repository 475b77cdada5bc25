import type { Route } from './model/route.ts';

/** What a screen gives the shell, which draws `title` as the `h1` and names the tab after it. */
export interface View {
  title: string;
  body: unknown;
  /** Above the title. */
  lead?: unknown;
  /** Beside the title. */
  actions?: unknown;
  /** Where Back leads when the visitor came straight here. The main screens have none. */
  parent?: string;
  /** Whether it takes a desktop's whole width, not a column for reading. */
  isWide?: boolean;
}

/** It is called again at every change of state. Undefined means that the route names nothing. */
export type Screen = (route: Route) => View | undefined;
