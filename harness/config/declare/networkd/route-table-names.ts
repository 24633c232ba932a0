import type { Json } from '../../../kernel/grammar.ts';
import { linkNamed } from '../../../kernel/state.ts';
import { textOf } from '../../../scenario/files.ts';
import { words } from '../../../support/text.ts';
import type { MachineContext } from '../collector.ts';

/** The number of a routing table that networkd.conf gives a name, or else the value as it is. */
export function tableNumber(value: string, { files }: MachineContext): string {
  const texts = [...files].flatMap(([path, file]) => (path.includes('/networkd.conf') ? textOf(file) : []));
  const pairs = texts.flatMap((text) =>
    [...text.matchAll(/^\s*RouteTable\s*=(.*)$/gm)].flatMap(([, list = '']) => words(list)),
  );
  return pairs.findLast((pair) => pair.startsWith(`${value}:`))?.slice(value.length + 1) ?? value;
}

/** The table of the VRF that a link is in, which its routes go to by default. */
export function vrfTableOf(link: string, { state }: MachineContext): string | undefined {
  const port = linkNamed(state, link)?.port as Json | undefined;
  return port?.kind === 'vrf' ? String(port.table) : undefined;
}
