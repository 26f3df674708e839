import { workloadFaults } from '../../../agents/data-center/feasibility.js';
import { formOf } from '../../../agents/dso/forms/list.js';
import { objectiveOf, OBJECTIVES } from '../../../agents/dso/objectives/list.js';
import { devicesOf } from '../../../agents/vpp/devices/list.js';
import { isUsablePublicKey } from '../../../agents/vpp/privacy/x25519.js';
import { networkFaults } from './network.js';
import { type Scenario, workloadOf } from './schema.js';
import { sheetFaults } from './sheet-faults.js';

export const DSO_ID = 'dso';

function* idFaults({ vpps }: Scenario): Generator<string> {
  // Ids name files, and some file systems ignore case.
  const owners = new Map([[DSO_ID, 'the DSO']]);
  for (const [i, vpp] of vpps.entries()) {
    const parties = [[`vpps[${i}]`, vpp.id]];
    if (!vpp.external && vpp.dataCenter) parties.push([`vpps[${i}].dataCenter`, vpp.dataCenter.id]);
    for (const [field, id] of parties) {
      const owner = owners.get(id.toLowerCase());
      if (owner)
        yield `${field}.id "${id}" is a duplicate: ${owner} has it too. Give each party its own id, whatever the case`;
      else owners.set(id.toLowerCase(), field);
    }
  }
}

function* keyFaults({ vpps }: Scenario): Generator<string> {
  const owners = new Map<string, string>();
  for (const [i, { id, publicKey }] of vpps.entries()) {
    if (publicKey === undefined) continue;
    if (owners.has(publicKey))
      yield `vpps[${i}].publicKey is also that of ${owners.get(publicKey)}. Give each VPP its own key`;
    else if (!isUsablePublicKey(publicKey))
      yield `vpps[${i}].publicKey is no usable X25519 key. Make one with "stackelgrid keygen"`;
    owners.set(publicKey, id);
  }
}

function* privacyFaults({ privacy: { mode }, vpps }: Scenario): Generator<string> {
  if (mode === 'open') return;
  if (vpps.length < 2)
    yield `privacy.mode ${mode} needs VPPs to hide among, and one is too few: the total would be its own trade. Add VPPs or use open`;
  const guest = vpps.find(({ external, publicKey }) => external && (mode === 'noisy' || !publicKey));
  if (!guest) return;
  yield mode === 'noisy'
    ? `privacy.mode noisy cannot include the external VPP ${guest.id}, because all others would rely on its share of the noise. Use secure-sum or open`
    : `privacy.mode ${mode} cannot include the external VPP ${guest.id}, which has no publicKey. Add the one that its owner gets from "stackelgrid keygen", or use open`;
}

function* objectiveFaults({ dso, privacy }: Scenario): Generator<string> {
  const { riskAversion, method } = dso;
  const objective = objectiveOf(dso);
  const { weighsRisk, isRevenue, isBound, search } = OBJECTIVES[objective];
  if (isBound && dso.walkAway !== undefined)
    yield `dso.walkAway is a share of the baseline's value, which the objective ${objective} does not see. Leave it out`;
  if (riskAversion && !weighsRisk)
    yield `dso.riskAversion does nothing under the objective ${objective}. Use --objective settled, or leave it out`;
  if (!isRevenue && privacy.mode === 'noisy')
    yield `the objective ${objective} needs exact totals, which privacy.mode noisy does not give. Use --privacy secure-sum or --objective dayAhead`;
  if (search && method !== 'curves')
    yield `the objective ${objective} has a search of its own, and cannot use the method ${method}. Use --method curves, the default`;
}

function* formFaults({ dso, privacy }: Scenario): Generator<string> {
  const objective = objectiveOf(dso);
  if (!OBJECTIVES[objective].forms.includes(formOf(dso).name))
    yield dso.sheet
      ? `the objective ${objective} cannot be judged from totals under dso.sheet. Use --objective peak, dayAhead or settled`
      : `the objective ${objective} needs dso.sheet, the sheet that is to be searched`;
  if (dso.billNeutral && !dso.sheet) yield 'dso.billNeutral needs dso.sheet, the sheet that is to be neutral';
  if (dso.sheet && dso.method !== 'curves')
    yield `dso.sheet has a search of its own, and cannot use the method ${dso.method}. Leave the method out`;
  if ((dso.sheet ?? dso.baseline) && privacy.mode === 'noisy')
    yield `dso.${dso.sheet ? 'sheet' : 'baseline'} needs exact totals, which privacy.mode noisy does not give. Use --privacy secure-sum`;
}

/** The features that do not go together. Flags can bring these about after the scenario is read. */
export function* combinationFaults(scenario: Scenario): Generator<string> {
  yield* privacyFaults(scenario);
  yield* objectiveFaults(scenario);
  yield* formFaults(scenario);
}

/** What is wrong between fields that are each fine alone. */
export function* consistencyFaults(scenario: Scenario): Generator<string> {
  const { buyPrice, sellPrice } = scenario.grid;
  const t = sellPrice.findIndex((price, step) => price > buyPrice[step]);
  if (t >= 0) {
    yield `grid.sellPrice[${t}] is ${sellPrice[t]}, above grid.buyPrice[${t}] at ${buyPrice[t]}. Keep sellPrice ≤ buyPrice: buyPrice is what the DSO pays the grid`;
  }
  for (const name of ['baseline', 'sheet'] as const) {
    const sheet = scenario.dso[name];
    if (sheet && t < 0) yield* sheetFaults(sheet, `dso.${name}`, scenario);
  }
  yield* idFaults(scenario);
  yield* networkFaults(scenario);
  yield* keyFaults(scenario);
  yield* combinationFaults(scenario);
  const dt = scenario.stepMinutes / 60;
  for (const [i, vpp] of scenario.vpps.entries()) {
    if (vpp.external) continue;
    if (vpp.carbonPrice && !scenario.grid.carbon)
      yield `vpps[${i}].carbonPrice needs grid.carbon, or its purchases would count as clean. Give it, as 0 if they are`;
    for (const { name, device, settings } of devicesOf(vpp)) {
      for (const fault of device.faults?.(settings, dt) ?? []) yield `vpps[${i}].${name}.${fault}`;
    }
    for (const fault of vpp.dataCenter ? workloadFaults(workloadOf(vpp.dataCenter), buyPrice.length, dt) : [])
      yield `vpps[${i}].dataCenter.${fault}`;
  }
}
