import fc from 'fast-check';
import type { ScenarioSpec, StepSpec } from '../harness/index.ts';
import { type Dice, dice } from './dice.ts';
import { drawNetwork } from './networks.ts';
import { drawLink, drawPeer, drawWire, filesOf, networkFile, type Wire } from './wires.ts';

export interface Generated {
  number: number;
  systemd: number;
  spec: ScenarioSpec;
}

/** Scenarios from this number on are whole networks. */
const SINGLE_LINKS = 500;

const VERSIONS = [247, 252, 257];

/** Each draws what an administrator would call one step. */
const STEPS: ((die: Dice, wire: Wire) => StepSpec[])[] = [
  (_, wire) => {
    wire.carrier = !wire.carrier;
    return [{ carrier: { [wire.nic]: wire.carrier } }];
  },
  (_, { nic, carrier }) => [{ carrier: { [nic]: !carrier } }, { carrier: { [nic]: carrier } }],
  (die, { lower, top }) => {
    const link = die.pick(lower, top);
    return [{ link: { [link]: 'down' } }, ...die.maybe<StepSpec>(2, { link: { [link]: 'up' } })];
  },
  () => ['restart'],
  () => ['stop', 'start'],
  (die, { lower, top }) => [{ reconfigure: die.pick(lower, top) }],
  (die, wire) => [{ files: networkFile(die, wire) }, 'reload'],
  (die, wire) => [{ files: networkFile(die, wire) }, 'restart'],
  (die, wire) => {
    wire.peer = drawPeer(die, wire);
    return [{ peer: { [wire.nic]: wire.peer ?? null } }];
  },
];

function drawScenario(die: Dice, systemd: number): ScenarioSpec {
  const tagged = die.oneIn(20);
  const count = die.pick(1, 1, 2, 2, 3);
  const stepCount = die.pick(0, 1, 1, 2);
  // Two links would both ask for the route to 169.254.0.0/16.
  const linkLocal = die.pick(0, 1, 2);
  const wires = Array.from({ length: count }, (_, number) =>
    drawWire(die, { number, systemd, tagged: tagged && number === 0, linkLocal: number === linkLocal }),
  );
  const late = stepCount > 0 && count > 1 && wires.at(-1)?.mayStartDark && die.oneIn(3) ? wires.pop() : undefined;
  const links = Object.fromEntries(wires.map((wire) => [wire.nic, drawLink(die, wire)]));
  const files = Object.assign({}, ...[...wires, ...(late ? [late] : [])].map((wire) => filesOf(die, wire)));
  const steps: StepSpec[] = [];
  if (late) {
    steps.push({ 'add-link': { [late.nic]: drawLink(die, late) } });
    wires.push(late);
  }
  for (let taken = steps.length; taken < stepCount; taken++) steps.push(...die.pick(...STEPS)(die, die.pick(...wires)));
  return { timeout: '5min', links, files, ...(steps.length > 0 && { steps }) };
}

/** Scenarios with no expectations. A seed's scenario number N is the same whatever the count. */
export function generate(seed: number, count: number): Generated[] {
  return fc.sample(dice, { seed, numRuns: count, unbiased: true }).map((die, number) => {
    const systemd = VERSIONS[number % VERSIONS.length] as number;
    const name = `number ${number} of seed ${seed}`;
    return {
      number,
      systemd,
      spec: { name, systemd, ...(number < SINGLE_LINKS ? drawScenario : drawNetwork)(die, systemd) },
    };
  });
}
