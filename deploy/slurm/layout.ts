// What a Slurm deployment holds, besides a folder for the DSO and for each host.
export const SCRIPT_FILE = 'job.sbatch';
/** All configurations of one process. A folder for each VPP would use up a cluster's quota of files. */
export const PARTIES_FILE = 'parties.jsonl';
/** The name and role of each host, VPPs first. */
export const HOSTS_FILE = 'hosts.json';
export const BROKER_FOLDER = 'broker';
/** An empty file for each job that has played here, named by its id. */
export const JOBS_FOLDER = 'jobs';
export const RESULTS_FOLDER = 'results';
