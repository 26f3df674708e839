import { join } from 'node:path';
import { openLink } from '../../protocol/link.js';
import { refuseOversize } from '../../protocol/payload.js';
import { serve } from '../../protocol/serve.js';
import { hostMessageSchema, type SiteRequest } from '../../protocol/site.js';
import { siteChannel } from '../../protocol/subjects.js';
import { flush, flushName } from '../common/durable.js';
import { saveOutcomes } from '../common/outcomes.js';
import { openStateLog, stateFileName } from '../common/states.js';
import { startWorker } from '../common/worker.js';
import type { DataCenterConfig } from './config.js';
import { siteMessagesOf } from './messages.js';
import { scheduleFileName } from './record.js';
import { createDataCenterResponder, type DataCenterServices } from './responder.js';
import type { Scheduled, SchedulingProblem } from './schedule.js';

async function runDataCenter(config: DataCenterConfig, solve: DataCenterServices['solve']): Promise<void> {
  const { id, run, host, broker, deadlines, output, days } = config;
  const stateFile = join(output, stateFileName(id));
  const respond = createDataCenterResponder(config, {
    solve,
    states: openStateLog(stateFile),
    keep: (day, record) => saveOutcomes(join(output, days[day].folder ?? '', scheduleFileName(id)), record),
  });
  const answer = async (request: SiteRequest): Promise<object> => {
    const reply = await respond(request);
    if (request.type === 'incentive' && request.carry?.commits)
      await Promise.all([flush(stateFile), flushName(stateFile)]);
    return reply;
  };
  const link = await openLink(id, broker, deadlines.joinSeconds);
  try {
    refuseOversize(siteMessagesOf(config), link.maxPayload());
    const channel = siteChannel(run, host);
    await serve<SiteRequest>({
      link,
      channel,
      id,
      caller: `its host ${host}`,
      schema: hostMessageSchema,
      deadlines,
      answer,
    });
  } finally {
    await link.close();
  }
}

/** Serves data centers until their run ends. */
export async function runDataCenters(configs: readonly DataCenterConfig[]): Promise<void> {
  const worker = startWorker<SchedulingProblem, Scheduled>(new URL('./worker.js', import.meta.url));
  try {
    await Promise.all(configs.map((config) => runDataCenter(config, worker.run)));
  } finally {
    await worker.stop();
  }
}
