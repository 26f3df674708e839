import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../../protocol/errors.js';
import type { SeriesReader } from '../series/reader.js';
import { resolveSeries } from './resolve.js';
import { ownVpps, type Scenario, type ScenarioFile, writtenOutSchema } from './schema.js';

/** `changed` with only the profiles that `document` had before settings replaced them, if there are any. */
export function formerProfiles(document: unknown, changed: ScenarioFile): ScenarioFile | undefined {
  const profilesIn = (vpps: unknown): Map<unknown, object> =>
    new Map(
      (Array.isArray(vpps) ? (vpps as Record<string, unknown>[]) : []).map((vpp) => [
        vpp?.id,
        { id: vpp?.id, load: vpp?.load, wind: vpp?.wind },
      ]),
    );
  const schema = writtenOutSchema.shape.vpps;
  const [before, after] = [(document as ScenarioFile).vpps, changed.vpps].map((vpps) =>
    profilesIn(schema.safeParse([...profilesIn(vpps).values()]).data),
  );
  const vpps = [...before].flatMap(([id, vpp]) =>
    isDeepStrictEqual(vpp, after.get(id) ?? vpp) ? [] : [vpp],
  );
  return vpps.length > 0 ? { ...changed, network: undefined, vpps: schema.parse(vpps) } : undefined;
}

/** Lets each VPP keep the wind errors of its former profiles. Profiles that cannot be read for this day had none. */
export async function keepDraws(day: Scenario, former: ScenarioFile, read: SeriesReader): Promise<void> {
  const resolved = await resolveSeries({ ...former, date: day.date }, '', read).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  const profiles = new Map(resolved ? ownVpps(resolved).map((vpp) => [vpp.id, vpp]) : []);
  for (const vpp of ownVpps(day)) {
    const { load, wind } = profiles.get(vpp.id) ?? vpp;
    if (vpp.seed === undefined && !isDeepStrictEqual([load, wind], [vpp.load, vpp.wind]))
      vpp.drawnFor ??= wind ? { load, wind } : { load };
  }
}
