import type { AptSource } from './apt.ts';
import { bootstrap } from './bootstrap.ts';
import type { Recipe } from './recipe.ts';

function recipe(name: string, { suite, ...source }: AptSource, packages: string[]): Recipe {
  const inputs = { revision: 1, suite, packages, ...source };
  return { name, inputs, build: (folder, options) => bootstrap(inputs, 'essential', `${folder}/root`, options) };
}

/** An apt pattern for a package that only some suites have. */
const ifOffered = (name: string) => `?exact-name(${name})?not(?virtual)`;

/** networkd, and what scenarios use beside it. hostnamed and timedated ask polkit before they obey networkd. */
export const systemRecipe = (name: string, source: AptSource): Recipe =>
  recipe(`systemd-${name}`, source, [
    'systemd',
    'udev',
    'dbus',
    'mount',
    'tzdata',
    'iproute2',
    'iputils-ping',
    'dnsmasq-base',
    'nftables',
    'iptables',
    'wireguard-tools',
    'tcpdump',
    'less',
    'nano',
    ...['polkitd', 'policykit-1', 'systemd-resolved', 'systemd-networkd'].map(ifOffered),
  ]);

/**
 * The renderers have an image of their own, which is never booted, so cloud-init never looks for a data source.
 * fakeroot shows whom they give their files to, in a sandbox that has only one user id.
 */
export const rendererRecipe = (name: string, source: AptSource): Recipe =>
  recipe(`renderers-${name}`, source, ['cloud-init', 'netplan.io', 'iproute2', 'udev', 'mount', 'fakeroot']);
