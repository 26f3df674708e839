import { serveJobs } from '../common/worker.js';
import { solveSchedule } from './schedule.js';

serveJobs(solveSchedule);
