import { z } from 'zod';
import { noisePlanSchema } from '../../../protocol/privacy.js';
import { idSchema } from '../../../protocol/values.js';

const keySchema = z.base64url().length(43);

/** What a VPP needs to hide its answers. It comes from the deployment, and no request can change it. */
export const vppPrivacySchema = z.strictObject({
  privateKey: keySchema.describe('X25519'),
  publicKey: keySchema,
  peers: z.array(z.strictObject({ id: idSchema, publicKey: keySchema })).min(1),
  noise: noisePlanSchema.extend({ secret: z.string().min(32), fleetSize: z.int().min(2) }).optional(),
});
export type VppPrivacy = z.infer<typeof vppPrivacySchema>;
