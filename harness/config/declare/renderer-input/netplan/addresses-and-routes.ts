import { number } from '../../attribute-values.ts';
import { type Device, declareNames } from '../device.ts';
import { declareRoute, wordsOf } from '../route.ts';
import { declareAutoconfiguration } from './autoconfiguration.ts';
import { declareDhcp } from './dhcp.ts';

function declareAddresses({ entry, collector, link }: Device): void {
  for (const item of entry.list('addresses')) {
    const [address = item.read(), options] = [...item.keys][0] ?? [];
    if (!address) continue;
    const label = address.includes(':') ? undefined : options?.text('label');
    const age = options?.text('lifetime') === '0' ? ['deprecated'] : [];
    collector.declare(
      item.place,
      { addresses: [[address, ...wordsOf({ dev: link, label }), ...age].join(' ')] },
      { link },
    );
  }
}

function declareRoutes({ entry, collector, link, table }: Device): void {
  for (const gateway of ['gateway4', 'gateway6'].flatMap((key) => entry.list(key)))
    declareRoute(collector, gateway, { to: 'default', via: gateway.read(), link, more: { table } });
  for (const route of entry.list('routes')) {
    const [to, via, type] = ['to', 'via', 'type'].map((key) => route.text(key));
    const more = {
      table: route.text('table') ?? table,
      metric: route.text('metric'),
      src: route.text('from')?.split('/')[0],
      scope: route.text('scope'),
      mtu: route.text('mtu'),
      initcwnd: route.text('congestion-window'),
      initrwnd: route.text('advertised-receive-window'),
      advmss: route.text('advertised-mss'),
    };
    if (`${to}${via}`.includes(':')) route.get('scope')?.skip('the kernel keeps no scope for an IPv6 route');
    declareRoute(collector, route, { to, via, link, type, onLink: route.isOn('on-link'), more });
  }
}

function declareRules({ entry, collector, link, table }: Device): void {
  for (const rule of entry.list('routing-policy')) {
    const [from, to, tos] = ['from', 'to', 'type-of-service'].map((key) => rule.text(key));
    const line = wordsOf({
      from,
      to,
      tos: tos && number(tos) && `0x${Number(tos).toString(16)}`,
      fwmark: rule.text('mark'),
      priority: rule.text('priority'),
      // A VRF lends its table to its own rules, and not to those of its ports.
      lookup: rule.text('table') ?? (entry.get('table') ? table : undefined) ?? 'main',
    });
    collector.declare(rule.place, { rules: [[...(from || to ? [] : ['inet']), ...line].join(' ')] }, { link });
  }
}

/** What version 2 lets any device have. */
export function declareAddressing(device: Device): void {
  for (const part of [declareAddresses, declareRoutes, declareRules, declareDhcp, declareAutoconfiguration])
    part(device);
  const names = device.entry.get('nameservers');
  declareNames(device, 'dns', names?.list('addresses') ?? []);
  declareNames(device, 'domains', names?.list('search') ?? []);
}
