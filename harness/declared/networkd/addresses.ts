import { hostOf, lengthOf } from '../../state/values.ts';
import { lookUp } from '../../text.ts';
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
  const { link, ledger, settings } = reading;
  const isPlain = ({ section, key }: (typeof settings)[number]) => section === 'Network' && key === 'Address';
  for (const section of [
    ...settings.filter(isPlain).map((setting) => reading.of([setting])),
    ...reading.each('Address'),
  ]) {
    const address = section.last('Address');
    if (!address) continue;
    const words = [
      head(address.value, section.value('Peer')),
      `dev ${link}`,
      ...attributes(section, address.value.includes(':')),
    ];
    ledger.declare(section.placeOf(address), { addresses: [words.join(' ')] }, { link });
  }
}
