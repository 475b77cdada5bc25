import './styles/index.css';
import { awaitInstallOffer } from './install.ts';
import { joinMesh } from './mesh.ts';
import { followHistory } from './navigation.ts';
import { Shell } from './shell.ts';
import { guide } from './state.ts';

/** "12 min left" is never further out than this. */
const TICK_MS = 20_000;
/** Renews the programme's age, and on a plain host is the only way to hear of a correction. */
const REFRESH_MS = 120_000;

function refresh(): void {
  if (document.hidden) return;
  guide.changed();
  guide.schedule.refresh();
  if (guide.hopcache) return;
  guide.venue.refresh();
  guide.details.refresh();
}

guide.schedule.need();
guide.venue.need();
guide.recall();
followHistory();
awaitInstallOffer();
customElements.define('guide-app', Shell);

// Hopcache's script may come after this one. Both have run by then.
document.addEventListener('DOMContentLoaded', () => void joinMesh());
document.addEventListener('visibilitychange', refresh);
addEventListener('storage', () => guide.recall());
addEventListener('resize', guide.changed);
setInterval(refresh, REFRESH_MS);
setInterval(() => document.hidden || guide.changed(), TICK_MS);
