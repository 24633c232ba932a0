import { bootstrap } from './bootstrap.ts';
import type { Recipe } from './recipe.ts';

/** Oldest first. */
export const SUITES = [
  { systemd: 247, suite: 'bullseye', polkit: 'policykit-1' },
  { systemd: 252, suite: 'bookworm', polkit: 'polkitd' },
  { systemd: 257, suite: 'trixie', polkit: 'polkitd' },
];

export type Suite = (typeof SUITES)[number];

function recipe(name: string, suite: string, packages: string[]): Recipe {
  const inputs = { revision: 1, suite, packages };
  return { name, inputs, build: (folder, options) => bootstrap(inputs, 'essential', `${folder}/root`, options) };
}

/** networkd, and what scenarios use beside it. hostnamed and timedated ask polkit before they obey networkd. */
export const systemRecipe = ({ systemd, suite, polkit }: Suite): Recipe =>
  recipe(`systemd-${systemd}`, suite, [
    'systemd',
    'udev',
    'dbus',
    polkit,
    'tzdata',
    'iproute2',
    'iputils-ping',
    'dnsmasq-base',
    'nftables',
    'iptables',
    // Up to bullseye it is part of systemd.
    ...(systemd > 247 ? ['systemd-resolved'] : []),
    'wireguard-tools',
    'tcpdump',
    'less',
    'nano',
  ]);

/**
 * The renderers have an image of their own, which is never booted, so cloud-init never looks for a data source.
 * fakeroot shows whom they give their files to, in a sandbox that has only one user id.
 */
export const rendererRecipe = ({ systemd, suite }: Suite): Recipe =>
  recipe(`renderers-${systemd}`, suite, ['cloud-init', 'netplan.io', 'iproute2', 'udev', 'mount', 'fakeroot']);
