import { join } from 'node:path';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { readJson, ROOT } from './cli.js';

export const caseFile = (name) => join(ROOT, name === 'paper' ? 'examples' : 'test/cases', `${name}.json`);
export const readCase = (name) => readJson(caseFile(name));

/** Six steps, three VPPs and a data center: every kind of party, and quick to solve. */
export function smallScenario({ coupling = 'joint', rounds = 12, method = 'curves' } = {}) {
  return {
    version: 1,
    name: 'small',
    grid: { buyPrice: [41, 43, 97, 123, 83, 47], sellPrice: [-5, 0, 31, 53, 29, 11] },
    dso: { windIncentive: 19, rounds, method },
    uncertainty: { samples: 20 },
    vpps: [
      {
        id: 'town',
        load: [3.11, 3.37, 4.73, 5.21, 4.19, 3.03],
        turbine: { maxPower: 4.07, ramp: 2.09, quadraticCost: 7.13, linearCost: 51.7, fixedCost: 13.9 },
        interruptible: { share: 0.117, price: 109.3 },
      },
      {
        id: 'farm',
        load: 0.53,
        wind: [4.21, 3.79, 2.93, 1.97, 3.31, 4.43],
        storage: { maxPower: 0.89, capacity: 2.03, quadraticCost: 3.17 },
      },
      {
        id: 'campus',
        load: [1.13, 1.27, 2.11, 2.39, 1.93, 1.21],
        wind: [2.71, 3.13, 1.09, 0.41, 1.51, 2.83],
        turbine: { maxPower: 2.33, quadraticCost: 9.71, linearCost: 37.3 },
        dataCenter: {
          id: 'racks',
          coupling,
          basePower: 0.213,
          powerAtFullCpu: 1.171,
          maxUtilization: 0.93,
          tasks: [
            { cpu: 0.317, hours: 2 },
            { cpu: 0.419, hours: 3 },
            { cpu: 0.523, hours: 2 },
          ],
        },
      },
    ],
  };
}

/** A generated fleet with a data center, few rounds and few samples. */
export const briefFleet = (vpps, settings = {}) => ({
  ...generateScenario({ vpps, dataCenters: 1 }),
  dso: { rounds: 4, windIncentive: 10 },
  uncertainty: { samples: 10 },
  ...settings,
});

/** A buyer and a seller at flat prices, for any date. */
export const flatPair = (timeZone = 'UTC') => ({
  version: 1,
  timeZone,
  grid: { buyPrice: 50, sellPrice: 20 },
  vpps: [
    { id: 'a', load: 1.5 },
    { id: 'b', wind: 2 },
  ],
});
