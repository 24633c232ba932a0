import { hostOf, lengthOf } from '../../../kernel/values.ts';
import { lookUp } from '../../../support/text.ts';
import type { Reading, Section } from './section.ts';

const FLAGS = { HomeAddress: 'home', ManageTemporaryAddress: 'mngtmpaddr', AutoJoin: 'autojoin' };

/** An address of zeros is drawn from a pool. With no prefix length, each version has its own guess. */
function head(address: string, peer: string | undefined): string {
  const host = hostOf(address);
  if (/^(0\.0\.0\.0|::)$/.test(host))
    return `within ${host}/0${address.includes('/') ? ` prefixlen ${lengthOf(address)}` : ''}`;
  if (!peer) return address.includes('/') ? address : `within ${host}`;
  return `within ${host} peer ${hostOf(peer)}`;
}

function attributes(section: Section, isIpv6: boolean): string[] {
  const prefixRoute = section.isOn('AddPrefixRoute');
  const lifetime = section.value('PreferredLifetime');
  return [
    ...section.words({
      RouteMetric: 'metric',
      Scope: ['scope', (scope) => (isIpv6 ? undefined : scope)],
      Label: ['label', (label) => (isIpv6 ? undefined : label)],
      Broadcast: ['brd', (value) => (value.includes('.') && !isIpv6 ? value : undefined)],
    }),
    ...Object.keys(FLAGS).flatMap(
      (key) => ((isIpv6 || key === 'AutoJoin') && section.isOn(key) && lookUp(FLAGS, key)) || [],
    ),
    ...(prefixRoute === false ? ['noprefixroute'] : []),
    ...(lifetime === '0' ? ['deprecated'] : []),
  ];
}

export function declareAddresses(reading: Reading): void {
  const { link, collector, settings } = reading;
  const isPlain = ({ section, key }: (typeof settings)[number]) => section === 'Network' && key === 'Address';
  const sections = [...settings.filter(isPlain).map((setting) => reading.of([setting])), ...reading.each('Address')];
  const found = sections
    .flatMap((section) =>
      section
        .all('Address')
        .slice(-1)
        .map((address) => ({ section, address })),
    )
    .sort((a, b) => settings.indexOf(a.address) - settings.indexOf(b.address));
  // Of two settings for one address, networkd keeps the later. A pool's may be asked for twice.
  const slotOf = ({ section, address: { value, path, line } }: (typeof found)[number]) =>
    /^(0\.0\.0\.0|::)(\/|$)/.test(value)
      ? `${path}:${line}`
      : value.includes(':')
        ? hostOf(value)
        : `${value} ${section.value('Peer')}`;
  for (const { section, address } of new Map(found.map((each) => [slotOf(each), each])).values()) {
    const words = [
      head(address.value, section.value('Peer')),
      `dev ${link}`,
      ...attributes(section, address.value.includes(':')),
    ];
    collector.declare(section.placeOf(address), { addresses: [words.join(' ')] }, { link });
  }
}
