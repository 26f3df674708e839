import { test } from 'node:test';
import { createFollower } from '../../agents/vpp/dispatch.js';
import { assertClose } from '../support/close.js';
import { randomChain } from '../support/random-chain.js';

test('a device at a price that stands for "never" leaves the cost as it is without it', () => {
  for (const seed of [0, 1, 7, 8, 12, 16]) {
    const { days, size, money } = randomChain(seed, { hours: [8] });
    const [{ plant: drawn, tariff }] = days;
    const plant = { ...drawn, tradeLimit: undefined, interruptible: undefined };
    const turbine = { maxPower: size, linearCost: 9 * money, quadraticCost: 0, fixedCost: 0 };
    for (const [name, device] of [
      ['interruptible', { share: 0.2, price: 1e9 }],
      ['turbine', { ...turbine, linearCost: 1e9 }],
      ['turbine', { ...turbine, quadraticCost: 1e9 }],
    ]) {
      const [without, { cost, gap }] = [undefined, device].map((own) =>
        createFollower({ ...plant, [name]: own }, 1)({ tariff }),
      );
      const allowed =
        (1e-6 + Math.min(1e-4, gap + without.gap)) * Math.max(Math.abs(without.cost), size * money);
      assertClose(cost, without.cost, allowed, `seed ${seed}: the cost with ${JSON.stringify(device)}`);
    }
  }
});
