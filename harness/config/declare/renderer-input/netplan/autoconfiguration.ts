import ipaddr from 'ipaddr.js';
import { linkNamed } from '../../../../kernel/state.ts';
import { hostOf } from '../../../../kernel/values.ts';
import { type Device, declareWhether } from '../device.ts';
import { declareAcceptRa, NO_PREFIX, slaacPrefixes, whyNoIpv6, whyNoRouter } from '../router-advertisements.ts';
import { isTrue, type Value } from '../value.ts';

const LINK_LOCAL = [
  { family: 'ipv4', range: '169.254.0.0/16', written: /^169\.254\./ },
  { family: 'ipv6', range: 'fe80::/10', written: /^fe[89ab]\w:/i },
];

function declareLinkLocal(device: Device, setting: Value): void {
  const { entry, context, collector, link } = device;
  const { master, flags = [] } = linkNamed(context.state, link) ?? {};
  if (master || !flags.includes('BROADCAST') || flags.includes('NOARP')) {
    setting.skip('it is checked only on a link that has ARP and no master');
    return;
  }
  const families = setting.items.map((item) => item.read());
  const statics = entry.list('addresses').map(({ scalar, keys }) => scalar ?? [...keys.keys()].join());
  for (const { family, range, written } of LINK_LOCAL) {
    const [wanted, text] = [families.includes(family), `${setting.label} for ${family}`];
    if (statics.some((each) => written.test(each)))
      collector.skip(setting.place, text, 'a static address is link-local');
    else if (wanted && family === 'ipv4' && entry.isOn('dhcp4'))
      collector.skip(setting.place, text, 'beside DHCP it is only a fallback');
    else declareWhether(device, setting, wanted, { addresses: [`within ${range} dev ${link}`] });
  }
}

function declareSysctl(device: Device, setting: Value, name: string, value: string): void {
  const why = whyNoIpv6(device);
  if (why) setting.skip(why);
  else declareWhether(device, setting, true, { sysctl: { [`net.ipv6.conf.${device.link}.${name}`]: value } });
}

function skipMtu(_device: Device, setting: Value): void {
  setting.skip('networkd races the kernel, which sets it back when the link comes up');
}

function declarePrivacy(device: Device, setting: Value): void {
  declareSysctl(device, setting, 'use_tempaddr', isTrue(setting.read() ?? '') ? '2' : '0');
}

function declareToken(device: Device, setting: Value): void {
  const token = setting.read() ?? '';
  const prefixes = slaacPrefixes(device);
  const why = whyNoRouter(device) ?? (prefixes.length === 0 && NO_PREFIX);
  if (why || !ipaddr.IPv6.isValid(token)) {
    setting.skip(why || 'its value cannot be compared');
    return;
  }
  const partsOf = (address: string) => ipaddr.IPv6.parse(hostOf(address)).parts;
  const addresses = prefixes.map((prefix) => {
    const address = new ipaddr.IPv6([...partsOf(prefix).slice(0, 4), ...partsOf(token).slice(4)]);
    return `${address}/64 dev ${device.link}`;
  });
  declareWhether(device, setting, true, { addresses });
}

const KEYS = {
  'link-local': declareLinkLocal,
  'ipv6-mtu': skipMtu,
  'ipv6-privacy': declarePrivacy,
  'ipv6-address-token': declareToken,
};

/** What a link configures by itself: link-local addresses, and IPv6 from a router. */
export function declareAutoconfiguration(device: Device): void {
  declareAcceptRa(device);
  for (const [key, declare] of Object.entries(KEYS)) {
    const setting = device.entry.get(key);
    if (setting) declare(device, setting);
  }
}
