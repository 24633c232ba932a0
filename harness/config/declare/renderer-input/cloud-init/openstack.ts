import { declareNames, type Reading } from '../device.ts';
import { declareMtu } from '../mtu.ts';
import type { Value } from '../value.ts';
import { declareGlobalNames, declareSubnet } from './subnets.ts';
import { declareStacked, findPhysical } from './version-1.ts';

const serversOf = (owner: Value): Value[] =>
  owner.list('services').flatMap((service) => (service.text('type') === 'dns' ? service.list('address') : []));

/** Each link's name by its id. As cloud-init names them, bonds are numbered and a VLAN is called after its parent. */
function namesOf(entries: Value[], reading: Reading): Map<string, string> {
  const names = new Map<string, string>();
  const isVlan = (entry: Value) => entry.text('type') === 'vlan';
  let bonds = 0;
  for (const entry of entries.filter((each) => !isVlan(each))) {
    const numbered = entry.text('type') === 'bond' && `bond${bonds++}`;
    const name = numbered ? (entry.text('name') ?? numbered) : findPhysical(reading, entry, 'ethernet_mac_address');
    if (name) names.set(entry.text('id') ?? '', name);
  }
  for (const entry of entries.filter(isVlan)) {
    const parent = names.get(entry.text('vlan_link') ?? '');
    if (parent) names.set(entry.text('id') ?? '', `${parent}.${entry.text('vlan_id')}`);
    else entry.skip('its vlan_link is not a link that is checked');
  }
  return names;
}

/** OpenStack's network_data.json. */
export function declareOpenStack(data: Value, reading: Reading): void {
  const names = namesOf(data.list('links'), reading);
  const linksOf = (id: string) => [names.get(id) ?? []].flat();
  const unplaced = new Set(data.list('networks'));
  const addressed: string[] = [];
  for (const entry of data.list('links')) {
    const [id = '', kind = ''] = [entry.text('id'), entry.text('type')];
    const link = names.get(id);
    if (!link) continue;
    const device = { ...reading, entry, link };
    if (/^(bond|vlan)$/.test(kind) && !declareStacked(device, kind, linksOf)) continue;
    declareMtu(device);
    for (const network of data.list('networks').filter((each) => each.text('link') === id)) {
      unplaced.delete(network);
      addressed.push(link);
      declareSubnet(device, network);
      declareNames(device, 'dns', [network, ...network.list('routes')].flatMap(serversOf));
      for (const key of ['id', 'network_id']) network.get(key)?.skip('it only names something in OpenStack');
    }
  }
  for (const network of unplaced) network.skip('its link is not one that is checked');
  declareGlobalNames(reading, addressed, 'dns', serversOf(data));
}
