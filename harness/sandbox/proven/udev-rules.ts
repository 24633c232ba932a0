import { shortName } from '../../kernel/networkd/paths.ts';
import { usesOfLinkNames } from './link-names.ts';
import { kindsIn, type Use } from './use.ts';

/** `==` stands for `!=` too, and `=` for every way to assign. */
export const UDEV_RULES = kindsIn({
  'udev ': `ACTION== SUBSYSTEM== KERNEL== NAME== DRIVERS== ATTR{address}== ATTR{type}== ATTR{dev_id}== ENV{INTERFACE}==
    ENV{ID_NET_NAME}== ENV{ID_NET_DRIVER}== NAME= GOTO= LABEL= ENV{NM_UNMANAGED}= ENV{ID_NET_MANAGED_BY}=`,
});

const PAIR = /(\w+(?:\{[^}]*\})?)\s*([=!+:-]?)=\s*"(?:[^"\\]|\\.)*"/g;

function kindsOfRule(rule: string): string[] {
  const pairs = [...rule.matchAll(PAIR)].map(([, key, sign]) => `${key}${sign === '=' || sign === '!' ? '==' : '='}`);
  // A substitution such as $attr{...} reads what no key names.
  const unread = /[^\s,]/.test(rule.replace(PAIR, '')) || /[$%]/.test(rule);
  return unread ? [...pairs, `the rule ${rule.trim().slice(0, 80)}`] : pairs;
}

export function usesOfRules(path: string, text: string): Use[] {
  const rules = text.replace(/^\s*#.*/gm, '').replaceAll('\\\n', '');
  return [
    ...rules
      .split('\n')
      .flatMap(kindsOfRule)
      .map((kind): Use => ({ kind: `udev ${kind}`, name: `${kind} in ${shortName(path)}`, otherwise: 'kernel' })),
    ...usesOfLinkNames(rules),
  ];
}
