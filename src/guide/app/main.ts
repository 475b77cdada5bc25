import './styles/index.css';
import { guide } from './state.ts';

guide.schedule.need();
