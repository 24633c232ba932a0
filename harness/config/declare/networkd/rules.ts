import { lookUp } from '../../../support/text.ts';
import { tableNumber } from './route-table-names.ts';
import type { Reading } from './section.ts';

const FAMILIES: Record<string, string[]> = { ipv6: ['inet6'], both: ['inet', 'inet6'] };

export function declareRules(reading: Reading): void {
  const { link, context, collector } = reading;
  for (const section of reading.each('RoutingPolicyRule')) {
    const [type = 'table', table, family = 'ipv4'] = ['Type', 'Table', 'Family'].map((key) => section.value(key));
    const target = section.value('GoTo');
    const lookup = section.isOn('L3MasterDevice') ? 'l3mdev' : `lookup ${tableNumber(table ?? 'main', context)}`;
    const words = [
      ...(section.isOn('InvertRule') ? ['not'] : []),
      ...section.words({
        From: 'from',
        To: 'to',
        TypeOfService: ['tos', (number) => `0x${Number(number).toString(16)}`],
        FirewallMark: 'fwmark',
        IncomingInterface: 'iif',
        OutgoingInterface: 'oif',
        IPProtocol: 'ipproto',
        SourcePort: 'sport',
        DestinationPort: 'dport',
        User: ['uidrange', (user) => (/^\d+$/.test(user) ? `${user}-${user}` : /^\d+-\d+$/.exec(user)?.[0])],
        SuppressPrefixLength: 'suppress_prefixlength',
        SuppressInterfaceGroup: 'suppress_ifgroup',
        Priority: 'priority',
      }),
      target ? `goto ${target}` : type === 'table' ? lookup : type,
    ].join(' ');
    const hasAddress = section.value('From') ?? section.value('To');
    const rules = hasAddress ? [words] : (lookUp(FAMILIES, family) ?? ['inet']).map((each) => `${each} ${words}`);
    collector.declare(section.place, { rules }, { link });
  }
}
