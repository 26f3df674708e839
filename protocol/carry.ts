import { z } from 'zod';
import { idSchema } from './values.js';

export interface CarryOf<Tomorrow> {
  chain: string;
  commits?: true;
  tomorrow?: Tomorrow;
}

/** What `carryOver` adds to a request. The states that it refers to never leave the party. */
export function carrySchemaOf<Tomorrow>(tomorrow: z.ZodType<Tomorrow>): z.ZodType<CarryOf<Tomorrow>> {
  return z.strictObject({
    chain: idSchema.describe(
      'The day starts from the state that was committed under this name on the day before',
    ),
    commits: z
      .literal(true)
      .optional()
      .describe('The state at the end of this answer is that of the next day in the chain'),
    tomorrow: tomorrow.optional().describe('The next day is planned too, at these prices'),
  });
}
