import type { Link } from '../../../kernel/links.ts';
import { linkNamed } from '../../../kernel/state.ts';
import { number } from '../attribute-values.ts';
import { type Device, declareAttribute } from './device.ts';

/**
 * A link's own MTU. networkd puts it before the one in that link's lease, but the kernel passes a leased MTU on from a
 * bond to its members, and from a parent to its VLANs.
 */
export function declareMtu(device: Device): void {
  const { entry, context, link } = device;
  const { master, link: parent, kind, mtu }: Partial<Link> = linkNamed(context.state, link) ?? {};
  const bond = linkNamed(context.state, String(master))?.kind === 'bond' && master;
  const giver = [bond, kind === 'vlan' && parent].find(
    (other) =>
      typeof other === 'string' &&
      context.state.networkd[other]?.leased &&
      context.peersOf(other).some(({ dhcp4 }) => dhcp4?.mtu === mtu),
  );
  if (giver) entry.get('mtu')?.skip(`the lease of ${giver} sets it`);
  else declareAttribute(device, entry.get('mtu'), 'mtu', number);
}
