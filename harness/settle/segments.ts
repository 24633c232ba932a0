import type { Link } from '../state/links.ts';
import { linkNamed, type State } from '../state/state.ts';

/**
 * Names the wires that a link's broadcasts go out on. Two links that share a name hear each other. `cableOf` names
 * the cable that a link is an end of, if it is one.
 */
export function segmentsOf(
  link: Link | undefined,
  state: State,
  cableOf: (link: Link) => string | undefined,
  depth = 0,
): string[] {
  if (!link || depth > 8) return [];
  const below = (lower: Link | undefined) => segmentsOf(lower, state, cableOf, depth + 1);
  const cable = cableOf(link);
  if (cable) return [cable];
  if (link.kind === 'bridge' || link.kind === 'bond')
    return state.links.filter(({ master }) => master === link.ifname).flatMap(below);
  if (link.kind === 'veth') return [`veth ${[link.ifname, link.link].sort().join(' ')}`];
  if (link.kind === 'vxlan') return [`vxlan ${link.id}`];
  const parent = linkNamed(state, link.link);
  if (link.kind === 'vlan') return below(parent).map((segment) => `${segment} vlan ${link.id}`);
  return /^(mac|ip)vlan$/.test(link.kind ?? '') ? below(parent) : [];
}
