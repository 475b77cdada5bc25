import { LabElement } from './element.ts';
import './lab.css';

customElements.define('hopcache-lab', LabElement);
// Without it the lab still runs, but not offline.
navigator.serviceWorker?.register('/lab/offline.js', { scope: '/lab' }).catch(() => undefined);
