import type { Entry } from '../../kernel/grammar.ts';
import { hasCarrier } from '../../kernel/links.ts';
import { prefixIndex } from '../../kernel/prefix-index.ts';
import * as v from '../../kernel/values.ts';
import { placeText } from '../../support/errors.ts';
import { groupBy } from '../../support/text.ts';
import type { Device, Route } from '../describe/description.ts';
import { describeUnit } from '../describe/networkd/units.ts';
import { appliedUnits, type Cause, type Facts, isMissingRoute, spelled } from './cause.ts';

const isDirect = ({ via, type, nexthops }: Entry) => !via && !type && !nexthops;

const networkOf = ({ dst, family }: Entry) =>
  dst !== 'default' ? String(dst) : family === 'inet' ? '0.0.0.0/0' : '::/0';

/** The networks that a file asks for a way to, each with the gateway that this way needs. */
function waysAskedBy({ routes, addresses }: Device): { to: string; needs?: string | undefined }[] {
  const all = [
    ...routes.flatMap(({ to, via, onLink }) => (to ? { to, needs: onLink ? undefined : via } : [])),
    ...addresses.flatMap(({ address, peer }) => [{ to: address }, { to: peer ?? address }]),
  ];
  return all.flatMap((way) => {
    const to = spelled(way.to) ?? 'default';
    return to === 'default' ? [] : { ...way, to };
  });
}

/** A configured gateway that no route uses, because the link has no way to it, or only one of global scope. */
export function unreachableGateways(facts: Facts): Cause[] {
  const { state, files, version } = facts;
  return appliedUnits(facts).flatMap(({ link, unit }) => {
    const own = state.routes.filter(({ dev }) => dev === link.ifname);
    if (!hasCarrier(link) || state.networkd[link.ifname]?.setup === 'configured') return [];
    const { device } = describeUnit(unit, files);
    const { routes, clients } = device;
    const inUse = new Set(own.map(({ via }) => via));
    const [waysTo, askedWaysTo] = [
      prefixIndex(own.filter(isDirect), networkOf),
      prefixIndex(waysAskedBy(device), ({ to }) => to),
    ];
    const byGateway = groupBy(
      routes.filter(({ onLink }) => !onLink),
      ({ via }) => via,
    );
    return [...byGateway.values()].flatMap((same): Cause[] => {
      const route = same[0] as Route;
      const { via: gateway = '', viaPlace = route.place } = route;
      if (!v.isAddress(gateway) || v.isUnspecified(gateway) || v.contains('fe80::/10', gateway)) return [];
      if (inUse.has(gateway)) return [];
      const ways = waysTo(gateway);
      const about = {
        code: 'gateway-unreachable' as const,
        breaks: link.ifname,
        gateway,
        explains: ((check) => isMissingRoute(check, link) && check.pattern.via === gateway) satisfies Cause['explains'],
      };
      if (ways.length === 0) {
        // If the file asks for a way that is not there, the trouble is with that and not with the gateway.
        const dynamic = clients.length > 0 && !state.networkd[link.ifname]?.leased;
        if (dynamic || askedWaysTo(gateway).some(({ needs }) => needs !== gateway)) return [];
        const text = `nothing on ${link.ifname} reaches the gateway ${gateway} (${placeText(viaPlace)}); it needs an address in its network, a route to it, or GatewayOnLink=yes`;
        return [{ text, ...about }];
      }
      if (v.familyOf(gateway) === 'inet6' || ways.some((way) => way.scope)) return [];
      const when = version < 251 ? 'before systemd 251 it needs Scope=link' : 'it needs Scope=link';
      return [
        {
          text: `the route to ${ways[0]?.dst} has global scope, so the kernel refuses a gateway behind it; ${when}`,
          ...about,
        },
      ];
    });
  });
}

/** Before 251, a route with no gateway has global scope unless the file says otherwise. */
export function globalDeviceRoutes(facts: Facts): Cause[] {
  if (facts.version >= 251) return [];
  const global = new Set(
    facts.state.routes.flatMap(({ dst, dev, family, scope }) => (family === 'inet' && !scope ? `${dst} ${dev}` : [])),
  );
  return appliedUnits(facts).flatMap(({ link, unit }) =>
    describeUnit(unit, facts.files).device.routes.flatMap(
      ({ to = '', via, type, hops = [], words, place }): Cause[] => {
        const dst = spelled(to);
        if (!words || (words.scope ?? via ?? type ?? hops[0])) return [];
        if (!global.has(`${dst} ${link.ifname}`)) return [];
        return [
          {
            text: `the [Route] at ${placeText(place)} has no Scope=link, which systemd adds by itself only from 251`,
            harmless: true,
            explains: (check) =>
              isMissingRoute(check, link) && check.pattern.dst === dst && check.pattern.scope === 'link',
          },
        ];
      },
    ),
  );
}
