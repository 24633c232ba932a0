import fc from 'fast-check';
import type { ScenarioSpec, StepSpec } from '../harness/index.ts';
import { type Dice, dice } from './dice.ts';
import { drawNetwork } from './networks.ts';
import { drawLink, drawPeer, drawWire, filesOf, networkFile, type Wire } from './wires.ts';

/** Every tenth history is a whole network, and another in each fifty has a VLAN, which takes a VM. */
const [WHOLE_NETWORKS, TAGGED] = [10, 50];

/** Makes both sides look at their tables. */
const LOOK: StepSpec = { expect: { links: ['lo'] } };

/**
 * Makes both sides tell what was lost on the way, which the tables no longer show. Either answer may be right, as long
 * as both give the same.
 */
const losses = (events: string[], log: string[] = []): StepSpec => ({
  expect: { since: 'step', absent: { events, ...(log.length > 0 && { log }) } },
});

const leaseLosses = ({ top, number }: Wire) =>
  losses([`deleted address within 10.${number}.0.0/16 dev ${top}`], ['RELEASE']);

/** A link that takes no advertisements has no way to the router, so the ping may fail. */
const pingRouter = ({ top }: Wire): StepSpec[] => [
  { run: `ip neighbour flush dev ${top}; ping -c 1 -w 2 fe80::1%${top} || true` },
  losses([`deleted route default via fe80::1 dev ${top}`]),
];

function replacePeer(wire: Wire, peer: Wire['peer']): StepSpec[] {
  wire.peer = peer;
  return [{ peer: { [wire.nic]: peer ?? null } }, LOOK];
}

/** Each draws what an administrator would call one step. */
const STEPS: ((die: Dice, wire: Wire) => StepSpec[])[] = [
  (_, wire) => {
    wire.carrier = !wire.carrier;
    return [{ carrier: { [wire.nic]: wire.carrier } }, LOOK];
  },
  (_, { nic, carrier }) => [{ carrier: { [nic]: !carrier } }, { carrier: { [nic]: carrier } }, LOOK],
  (die, { lower, top }) => {
    const link = die.pick(lower, top);
    return [{ link: { [link]: 'down' } }, ...die.maybe<StepSpec>(2, { link: { [link]: 'up' } }), LOOK];
  },
  (_, wire) => ['restart', leaseLosses(wire)],
  (_, wire) => ['restart', leaseLosses(wire)],
  (_, wire) => ['reload', leaseLosses(wire)],
  () => ['stop', 'start', LOOK],
  (die, { lower, top }) => [{ reconfigure: die.pick(lower, top) }, LOOK],
  (die, wire) => [{ files: networkFile(die, wire) }, 'reload', LOOK],
  (die, wire) => [{ files: networkFile(die, wire) }, 'restart', LOOK],
  (die, wire) => replacePeer(wire, drawPeer(die, wire)),
  (die, wire) => replacePeer(wire, die.oneIn(2) ? drawPeer(die, wire) : undefined),
  (_, wire) => pingRouter(wire),
  (die) => [{ wait: `${die.pick(5, 20, 50)}s` }, LOOK],
];

function drawHistory(die: Dice, systemd: number, tagged: boolean): ScenarioSpec {
  const count = die.pick(1, 1, 1, 2, 2, 3);
  const stepCount = die.pick(1, 2, 2, 3);
  // Two links would both ask for the route to 169.254.0.0/16.
  const linkLocal = die.pick(0, 1, 2);
  const wires = Array.from({ length: count }, (_, number) =>
    drawWire(die, { number, systemd, tagged: tagged && number === 0, linkLocal: number === linkLocal }),
  );
  const late = count > 1 && wires.at(-1)?.mayStartDark && die.oneIn(3) ? wires.pop() : undefined;
  const links = Object.fromEntries(wires.map((wire) => [wire.nic, drawLink(die, wire)]));
  const files = Object.assign({}, ...[...wires, ...(late ? [late] : [])].map((wire) => filesOf(die, wire)));
  const steps = [LOOK, ...wires.flatMap((wire) => (wire.peer?.ra && die.oneIn(2) ? pingRouter(wire) : []))];
  if (late) {
    steps.push({ 'add-link': { [late.nic]: drawLink(die, late) } }, LOOK);
    wires.push(late);
  }
  for (let taken = 0; taken < stepCount; taken++) steps.push(...die.pick(...STEPS)(die, die.pick(...wires)));
  return { timeout: '5min', links, files, steps };
}

/** A seed's history number N is the same whatever the count. */
export const generate = (seed: number, count: number, systemd: number): ScenarioSpec[] =>
  fc.sample(dice, { seed, numRuns: count, unbiased: true }).map((die, number) => {
    const name = `history ${number} of seed ${seed}`;
    if (number % WHOLE_NETWORKS < WHOLE_NETWORKS - 1)
      return { name, ...drawHistory(die, systemd, number % TAGGED === TAGGED / 2) };
    const { steps = [], ...network } = drawNetwork(die, systemd);
    return { name, ...network, steps: [LOOK, ...steps, LOOK] };
  });
