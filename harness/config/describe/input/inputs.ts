import { formatOf } from '../../../scenario/formats.ts';
import { tryInput } from '../../../scenario/render-input.ts';
import type { RenderInput } from '../../../scenario/scenario.ts';
import type { Description, Remark } from '../description.ts';
import { describeCommandLine } from './kernel-command-line.ts';
import { merge, treeOf, type Value } from './value.ts';
import { describeOpenStack, describeVersion1 } from './version-1.ts';
import { devicesOfVersion2 } from './version-2.ts';

const NOTHING = { devices: [], routes: [], names: [] };

export const networkOf = (root: Value): Value => root.get('network') ?? root;

/** What a renderer's inputs say. It is read from them, and never from the files that were made from them. */
export function describeInputs(inputs: RenderInput[], renderer = ''): Description {
  if (renderer === 'kernel-command-line') return describeCommandLine(inputs);
  const parsed = inputs.map((input) => ({ input, file: tryInput(input.text, input.origin) }));
  const format = parsed.map(({ file }) => formatOf(file?.data)).find((each) => each && each !== 'disabled');
  if (!format) {
    const unknown = { label: `the input of ${renderer}`, why: 'netproof does not know its format' };
    return { ...NOTHING, remarks: inputs.slice(0, 1).map(({ origin }) => ({ place: origin, ...unknown })) };
  }
  const remarks: Remark[] = [];
  const roots = parsed.flatMap(({ input, file }) => {
    if (!file) remarks.push({ place: input.origin, label: `an input of ${renderer}`, why: 'netproof cannot parse it' });
    return file?.data ? treeOf(file, input, renderer.startsWith('cloud-init') ? 'cloud-init' : 'netplan') : [];
  });
  // What is the same in each file replaces nothing.
  for (const network of roots.map(networkOf)) network.keys.delete('version');
  const root = roots.reduce(merge);
  const network = networkOf(root);
  network.text('renderer');
  const description =
    format === 'version 2'
      ? { ...NOTHING, devices: devicesOfVersion2(network, renderer === 'cloud-init') }
      : (format === 'version 1' ? describeVersion1 : describeOpenStack)(network);
  return { ...description, remarks: [...remarks, ...root.account()] };
}
