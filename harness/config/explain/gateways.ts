import type { Entry } from '../../kernel/grammar.ts';
import { hasCarrier } from '../../kernel/links.ts';
import * as v from '../../kernel/values.ts';
import { isOff, type Setting, valuesOf, whereIs } from '../../scenario/systemd-files.ts';
import { type Applied, appliedUnits, type Cause, type Facts, isMissingRoute, sectionsOf, spelled } from './cause.ts';

/** The gateways that the kernel must find a way to: not on-link, and not link-local. */
function gatewaysOf({ unit }: Applied): Setting[] {
  const onLink = (section: Setting[]) =>
    section.some(({ key, value }) => /^GatewayOnlink$/i.test(key) && !isOff(value));
  const ofRoutes = sectionsOf(unit, 'Route').flatMap((section) => {
    const gateways = section.filter(({ key }) => key === 'Gateway');
    return onLink(section) || gateways.length > 1 ? [] : gateways;
  });
  const plain = unit.settings.filter(({ section, key }) => section === 'Network' && key === 'Gateway');
  return [...plain, ...ofRoutes].filter(
    ({ value }) => v.isAddress(value) && !/^(0\.0\.0\.0|::)$/.test(value) && !v.contains('fe80::/10', value),
  );
}

const leadsTo = (route: Entry, gateway: string) =>
  !route.via &&
  !route.type &&
  !route.nexthops &&
  (route.dst === 'default' ? route.family === v.familyOf(gateway) : v.contains(String(route.dst), gateway));

/** A configured gateway that no route uses, because the link has no way to it, or only one of global scope. */
export function unreachableGateways(facts: Facts): Cause[] {
  const { state, files, version } = facts;
  return appliedUnits(facts).flatMap((applied) => {
    const { link, unit } = applied;
    const own = state.routes.filter(({ dev }) => dev === link.ifname);
    if (!hasCarrier(link) || state.networkd[link.ifname]?.setup === 'configured') return [];
    return gatewaysOf(applied).flatMap((setting): Cause[] => {
      const gateway = v.address(setting.value);
      if (own.some(({ via }) => via === gateway)) return [];
      const ways = own.filter((route) => leadsTo(route, gateway));
      const about = {
        breaks: link.ifname,
        explains: ((check) => isMissingRoute(check, link) && check.pattern.via === gateway) satisfies Cause['explains'],
      };
      if (ways.length === 0) {
        // If the file asks for a way that is not there, the trouble is with that and not with the gateway.
        const asked = [
          ...sectionsOf(unit, 'Route').flatMap((section) =>
            section.includes(setting) ? [] : valuesOf(section, 'Route', 'Destination'),
          ),
          ...unit.settings.filter(({ key }) => /^(Address|Peer)$/.test(key)).map(({ value }) => value),
        ];
        const dynamic =
          valuesOf(unit.settings, 'Network', 'DHCP').some((value) => !isOff(value)) &&
          !state.networkd[link.ifname]?.leased;
        if (dynamic || asked.some((value) => (spelled(value) ?? 'default') !== 'default' && v.contains(value, gateway)))
          return [];
        const text = `nothing on ${link.ifname} reaches the gateway ${gateway} (${whereIs(files, setting.path, setting.line)}); it needs an address in its network, a route to it, or GatewayOnLink=yes`;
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
  return appliedUnits(facts).flatMap(({ link, unit }) =>
    sectionsOf(unit, 'Route').flatMap((section): Cause[] => {
      const destination = section.findLast(({ key }) => key === 'Destination');
      if (!destination || section.some(({ key }) => /^(Scope|Gateway|Type|MultiPathRoute)$/.test(key))) return [];
      const dst = spelled(destination.value);
      if (
        !facts.state.routes.some(
          (route) => route.dst === dst && route.dev === link.ifname && route.family === 'inet' && !route.scope,
        )
      )
        return [];
      return [
        {
          text: `the [Route] at ${whereIs(facts.files, destination.path, destination.sectionLine)} has no Scope=link, which systemd adds by itself only from 251`,
          harmless: true,
          explains: (check) =>
            isMissingRoute(check, link) && check.pattern.dst === dst && check.pattern.scope === 'link',
        },
      ];
    }),
  );
}
