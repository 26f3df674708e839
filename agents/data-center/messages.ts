import {
  type MessageSize,
  NUMBER_BYTES,
  REPLY_FRAME_BYTES,
  REQUEST_FRAME_BYTES,
} from '../../protocol/payload.js';
import type { DataCenterRole } from './config.js';

/** The longest messages between a data center and its host. None of them can be split. */
export function siteMessagesOf({ id, coupling, workload, days }: DataCenterRole): MessageSize[] {
  const steps = Math.max(...days.map((day) => day.steps));
  if (coupling === 'incentive')
    return [{ name: `the prices for data center ${id}`, bytes: REQUEST_FRAME_BYTES + steps * NUMBER_BYTES }];
  const bytesPerTask = '[]'.length + steps * '0,'.length;
  return [
    { name: `the offer of data center ${id}`, bytes: REPLY_FRAME_BYTES + JSON.stringify(workload).length },
    {
      name: `the schedule of data center ${id}`,
      bytes: REQUEST_FRAME_BYTES + workload.tasks.length * bytesPerTask,
    },
  ];
}
