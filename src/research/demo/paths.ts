/** The demo's own routes. No deployed site has them. */
export const DEMO_PATHS = {
  agent: '/demo/agent',
  wipe: '/demo/wipe',
  stage: '/demo/stage',
} as const;

const TALK = /^\/talks\/(.+)\.json$/;

export const keyOfTalk = (id: string): string => `/talks/${id}.json`;

/** Undefined for any other document. */
export const talkOfKey = (key: string): string | undefined => TALK.exec(key)?.[1];
