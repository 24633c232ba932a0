import { InputError } from '../../../support/errors.ts';
import { lookUp } from '../../../support/text.ts';
import { INPUT_FORMATS, type InputFormat } from '../grammar.ts';
import type { Oracle } from '../oracle.ts';
import { parseTraits } from '../traits.ts';
import { specOf } from './spec.ts';

const PACKAGED: Record<string, InputFormat[]> = {
  netplan: ['netplan'],
  'cloud-init': ['cloud-init-v2', 'cloud-init-v1'],
  // cloud-init hands version 2 to netplan as it is.
  'cloud-init-netplan': ['netplan', 'cloud-init-v1'],
};

/** For each format, an input that any renderer of it gets right. Only netplan's has a rule's mark. */
const PROBES: Record<InputFormat, string> = {
  netplan: 'link(address rule(mark))',
  'cloud-init-v2': 'link(address)',
  'cloud-init-v1': 'link(address)',
};

/** The formats that a renderer takes. A user's own is given a small input of each. */
export async function formatsOf(renderer: string, isOwn: boolean, oracle: Oracle): Promise<InputFormat[]> {
  const found = isOwn ? [] : [...(lookUp(PACKAGED, renderer) ?? [])];
  for (const format of isOwn ? INPUT_FORMATS : []) {
    if (format === 'cloud-init-v2' && found.includes('netplan')) continue;
    const { symptoms } = await oracle.judge(specOf({ format, traits: parseTraits(PROBES[format]) }, renderer));
    if (symptoms.length === 0) found.push(format);
  }
  if (found.length > 0) return found;
  throw new InputError(
    isOwn
      ? `${renderer} does not give a link its address from any of the formats ${INPUT_FORMATS.join(', ')}; name one with --format to see how it fails`
      : `fuzz cannot generate input for ${renderer}; it can for ${Object.keys(PACKAGED).join(', ')} and a renderer of your own`,
  );
}
