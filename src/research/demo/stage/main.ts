import './stage.css';
import { StageElement } from './element.ts';

customElements.define('hopcache-stage', StageElement);
