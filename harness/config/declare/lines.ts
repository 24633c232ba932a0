import * as v from '../../kernel/values.ts';
import type { Address, Route, Rule, Words } from '../describe/description.ts';

/** The one place that writes what a configuration says as lines of `ip`. */
export const lineOf = (head: string, words: Words = {}): string =>
  [head, ...Object.entries(words).map(([word, value]) => value && (value === true ? word : `${word} ${value}`))]
    .filter(Boolean)
    .join(' ');

/** An address of zeros stands for none. */
export const ifSet = (address: Words[string]): string | false =>
  typeof address === 'string' && !v.isUnspecified(v.hostOf(address)) && address;

export function addressLine({ address, peer, words }: Address, dev: string): string {
  const [host, hasLength, far] = [v.hostOf(address), address.includes('/'), v.hostOf(ifSet(peer) || '')];
  if (v.isUnspecified(host)) return lineOf(`within ${host}/0`, { prefixlen: address.split('/')[1], dev, ...words });
  return lineOf(hasLength && !peer ? address : `within ${host}`, { peer: far !== host && far, dev, ...words });
}

export const isIpv6Route = ({ to, via, words, hops = [] }: Route): boolean =>
  /:|_ipv6ra/.test(String((to !== 'default' && to) || (words?.from ?? words?.src ?? via ?? hops[0]?.via)));

/** The words that the kernel keeps for a route of the other family only. */
export const foreignWords = (route: Route): string[] => (isIpv6Route(route) ? ['scope'] : ['from', 'pref']);

/** Undefined if it has no destination that can be read. */
export function routeLine(route: Route, link: string | undefined): string | undefined {
  const { to = '', via, type = 'unicast', hops = [], words = {} } = route;
  const isIpv6 = isIpv6Route(route);
  const hasFamily = (via ?? words.src ?? words.from ?? hops[0]) !== undefined;
  const prefix = to === 'default' ? hasFamily && (isIpv6 ? '::/0' : '0.0.0.0/0') : v.cidrOf(to);
  if (prefix === undefined) return undefined;
  const way = (gateway: string | undefined, dev: string | undefined) => ({
    via: ifSet(gateway) && `${!isIpv6 && gateway?.includes(':') ? 'inet6 ' : ''}${gateway}`,
    dev: /^\d+$/.test(dev ?? '') ? undefined : dev,
  });
  const [first, second] = hops;
  const hasWay = !/^(blackhole|unreachable|prohibit|throw)$/.test(type) && !words.nhid && !second;
  const own: Words = hasWay ? way(first?.via ?? via, first?.dev ?? link) : {};
  const table = route.table ?? (/^(local|broadcast|anycast|nat)$/.test(type) ? 'local' : 'main');
  const line = lineOf(`${type === 'unicast' ? '' : `${type} `}${prefix ? v.networkOf(prefix) : to}`, {
    ...own,
    table: table !== 'main' && table,
    ...Object.fromEntries(Object.entries(words).filter(([word]) => !foreignWords(route).includes(word))),
    ...(isIpv6 && words.metric === '0' && { metric: '1024' }),
    from: isIpv6 && ifSet(words.from) && v.networkOf(String(words.from)),
    src: ifSet(words.src),
    onlink: Boolean(route.onLink && own.via && !first),
  });
  const nexthops = second && !words.nhid ? hops : [];
  return [
    line,
    ...nexthops.map((hop) => lineOf('nexthop', { ...way(hop.via, hop.dev ?? link), weight: hop.weight })),
  ].join(' ');
}

export const ruleLines = ({ families = ['inet'], words }: Rule): string[] =>
  (words.from || words.to ? [''] : families).map((family) =>
    lineOf(family, { ...words, tos: words.tos && v.hex(String(words.tos)) }).replace(/uidrange (\d+)(?= |$)/, '$&-$1'),
  );
