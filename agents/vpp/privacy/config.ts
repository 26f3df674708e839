import { z } from 'zod';
import { noisePlanSchema } from '../../../protocol/privacy.js';
import { idSchema } from '../../../protocol/values.js';

export const keySchema = z.base64url().length(43);

const saltSchema = z
  .string()
  .min(1)
  .describe('Fresh for each run, so that a key used again gives other masks');

/** What a VPP needs to hide its answers. It comes from the deployment, and no request can change it. */
export const vppPrivacySchema = z.strictObject({
  privateKey: keySchema.describe('X25519'),
  publicKey: keySchema,
  salt: saltSchema.optional(),
  peers: z.array(z.strictObject({ id: idSchema, publicKey: keySchema })).min(1),
  noise: noisePlanSchema.extend({ secret: z.string().min(32), fleetSize: z.int().min(2) }).optional(),
});
export type VppPrivacy = z.infer<typeof vppPrivacySchema>;

/** The same without any secret, for a VPP that made its own key. */
const ownKeyPrivacySchema = vppPrivacySchema.omit({ privateKey: true }).extend({
  keyFile: z.string().min(1).describe('Relative to the configuration'),
  salt: saltSchema,
  noise: vppPrivacySchema.shape.noise.unwrap().omit({ secret: true }).optional(),
});

export const dealtPrivacySchema = z.union([vppPrivacySchema, ownKeyPrivacySchema]);
export type DealtPrivacy = z.infer<typeof dealtPrivacySchema>;
