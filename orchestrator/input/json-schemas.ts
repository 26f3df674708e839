import { z } from 'zod';
import { dsoMessageSchema, vppMessageSchema } from '../../protocol/market.js';
import { dataCenterMessageSchema, hostMessageSchema } from '../../protocol/site.js';
import { scenarioFileSchema } from './scenario/schema.js';

const PUBLISHED: Record<string, [title: string, schema: z.ZodType]> = {
  'dso-message': ['What the DSO says to VPPs', dsoMessageSchema],
  'vpp-message': ['What a VPP says to the DSO', vppMessageSchema],
  'host-message': ['What a VPP says to its data center', hostMessageSchema],
  'data-center-message': ['What a data center says to its host', dataCenterMessageSchema],
  scenario: ['A stackelgrid scenario', scenarioFileSchema],
};

/** The content of `schemas/`, by file name, from the same definitions that check input. */
export function jsonSchemaFiles(): Record<string, string> {
  return Object.fromEntries(
    Object.entries(PUBLISHED).map(([name, [title, schema]]) => [
      `${name}.schema.json`,
      JSON.stringify({ title, ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }) }, null, 2) +
        '\n',
    ]),
  );
}
