import { serveJobs } from '../common/worker.js';
import { solveDispatch } from './dispatch.js';

serveJobs(solveDispatch);
