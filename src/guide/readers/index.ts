export { MAX_SCHEDULE_BYTES, ScheduleError, type Reading, type ReadOptions } from './reading.js';
