import type { RenderInput } from '../../../scenario/scenario.ts';
import type { InputReader } from '../collector.ts';
import { declareOpenStack } from './cloud-init/openstack.ts';
import { declareVersion1 } from './cloud-init/version-1.ts';
import type { Reading } from './device.ts';
import { declareVersion2 } from './netplan/devices.ts';
import { merge, parseInput } from './parse.ts';
import type { Value } from './value.ts';

const networkOf = (root: Value): Value => root.get('network') ?? root;

const versionOf = (network: Value) => network.get('version')?.scalar;

/** A format that is written in YAML or JSON, and is told by its content. */
function format(isIt: (network: Value) => unknown, declare: (network: Value, reading: Reading) => void) {
  const fits = (_renderer: string, inputs: RenderInput[]) =>
    inputs.flatMap((input) => parseInput(input) ?? []).some((root) => isIt(networkOf(root)));
  const read: InputReader = (inputs, context, collector, renderer) => {
    const roots = inputs.flatMap((input) => {
      const root = parseInput(input, !renderer.startsWith('cloud-init'));
      if (!root) collector.skip(input.origin, `an input of ${renderer}`, 'netproof cannot parse it');
      return root ?? [];
    });
    // What is the same in each file replaces nothing.
    for (const network of roots.map(networkOf)) network.keys.delete('version');
    const root = roots.reduce(merge);
    networkOf(root).text('renderer');
    declare(networkOf(root), { context, collector, renderer });
    root.account(collector);
  };
  return { fits, read };
}

export const version1 = format((network) => versionOf(network) === '1' && network.get('config'), declareVersion1);

export const openStack = format((data) => data.get('links') && data.get('networks', 'services'), declareOpenStack);

/** netplan does not insist on `version`. */
export const version2 = format(
  (network) =>
    versionOf(network) === '2' || (!versionOf(network) && network.label === 'network' && !network.get('config')),
  declareVersion2,
);
