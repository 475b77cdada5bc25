import type { Hopcache } from '../../api/types.ts';
import { Badge } from './element.ts';
import { strings } from './strings.ts';
import { translate } from './translation.ts';

const TAG = 'hopcache-badge';

/** Shows the badge, unless the page has `<meta name="hopcache-badge" content="off">`. */
export function mountBadge(hopcache: Hopcache): void {
  if (document.readyState === 'loading') {
    document.addEventListener('DOMContentLoaded', () => mountBadge(hopcache), { once: true });
    return;
  }
  // A page framed by its own site would repeat the outer page's badge.
  if (window.frameElement || customElements.get(TAG)) return;
  if (document.querySelector(`meta[name="${TAG}"][content="off" i]`)) return;
  translate('badge', strings);
  customElements.define(TAG, Badge);
  const badge = new Badge();
  badge.hopcache = hopcache;
  // Beside the body, not in it: the site's `:last-child` rules and body transforms stay its own.
  document.documentElement.append(badge);
}
