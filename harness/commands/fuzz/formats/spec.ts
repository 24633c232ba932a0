import type { Json } from '../../../kernel/grammar.ts';
import type { GeneratedInput } from '../generate.ts';
import { networkOf } from '../network.ts';
import { networkdFiles } from './networkd.ts';
import { version1 } from './v1.ts';
import { version2 } from './v2.ts';

/** A generated input as the data of a scenario, with no expectations yet. */
export function specOf({ format, traits }: GeneratedInput, renderer: string | undefined): Json {
  const network = networkOf(traits);
  const [names, isPlain] = [
    Object.keys(network.links),
    Object.values(network.links).every((link) => !link.mac && !link.peer),
  ];
  const links = !isPlain ? network.links : names.length > 1 ? names : undefined;
  if (format === 'networkd') return { links, files: networkdFiles(network) };
  const input = format === 'cloud-init-v1' ? version1(network) : version2(network, format === 'netplan');
  return { links, render: { with: renderer, input } };
}
