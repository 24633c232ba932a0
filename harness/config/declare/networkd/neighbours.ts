import { words } from '../../../support/text.ts';
import { macOf, type Reading } from './section.ts';

export function declareNeighbours(reading: Reading): void {
  const { link, collector } = reading;
  for (const section of reading.each('Neighbor')) {
    const [address, far] = [section.value('Address'), section.value('LinkLayerAddress', 'MACAddress')];
    if (address && far)
      collector.declare(
        section.place,
        { neighbours: [`${address} dev ${link} lladdr ${macOf(far) ?? far} permanent`] },
        { link },
      );
  }
  const network = reading.merged('Network');
  for (const setting of network.all('IPv6ProxyNDPAddress'))
    collector.declare(network.placeOf(setting), { neighbours: [`${setting.value} dev ${link} proxy`] }, { link });
}

export function declareNexthops(reading: Reading): void {
  const { link, collector } = reading;
  for (const section of reading.each('NextHop')) {
    const members = section.all('Group').flatMap(({ value }) => words(value.replaceAll(':', ',')));
    const direct = [...section.words({ Gateway: 'via' }), `dev ${link}`, ...(section.isOn('OnLink') ? ['onlink'] : [])];
    const way = section.isOn('Blackhole')
      ? ['blackhole']
      : members.length > 0
        ? [`group ${members.join('/')}`]
        : direct;
    const id = section.words({ Id: ['id', (number) => (number === '0' ? undefined : number)] });
    collector.declare(section.place, { nexthops: [[...id, ...way].join(' ')] }, { link });
  }
}
