import {
  type MessageSize,
  NUMBER_BYTES,
  REPLY_FRAME_BYTES,
  REQUEST_FRAME_BYTES,
} from '../../protocol/payload.js';
import type { DataCenterRole } from './config.js';

/** The longest messages between a data center and its host. None of them can be split. */
export function siteMessagesOf({ id, coupling, stepMinutes, workload, days }: DataCenterRole): MessageSize[] {
  const steps = Math.max(...days.map((day) => day.steps));
  const offerBytes = Math.max(...days.map((day) => JSON.stringify(day.workload ?? workload).length));
  // A trace's schedule also has what is served and what waited.
  const traceNumbers = workload.trace ? steps + (workload.trace.maxDelayHours * 60) / stepMinutes : 0;
  if (coupling === 'incentive')
    return [
      {
        name: `the prices for data center ${id}`,
        bytes: REQUEST_FRAME_BYTES + Math.min(2, days.length) * steps * NUMBER_BYTES,
      },
    ];
  const bytesPerTask = '[]'.length + steps * '0,'.length;
  return [
    { name: `the offer of data center ${id}`, bytes: REPLY_FRAME_BYTES + offerBytes },
    {
      name: `the schedule of data center ${id}`,
      bytes: REQUEST_FRAME_BYTES + workload.tasks.length * bytesPerTask + traceNumbers * NUMBER_BYTES,
    },
  ];
}
