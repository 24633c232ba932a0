import { ONE_THING_EACH } from '../../../scenario/systemd/keys.ts';
import { type Setting, sectionIdOf } from '../../../scenario/systemd/lines.ts';
import { knownAs, sinceReset } from '../../../scenario/systemd/section.ts';
import { booleanOf } from '../../../support/scalars.ts';
import { groupBy, lookUp, oncePer } from '../../../support/text.ts';

const plain = (value: string) => String(booleanOf(value) ?? value);

function meaningOf(setting: Setting): string {
  const known = knownAs(setting);
  const { section, key, value } = setting;
  return `${known?.key ?? `${section}.${key}`}=${known?.parse(value) ?? plain(value)}`;
}

/** What settings come to: a statement for each route or other such thing, and one for each other value that counts. */
function statementsOf(settings: Setting[]): string[] {
  const own = settings.filter(({ section, key }) => section !== 'Match' && key !== 'Description');
  const isOfThing = ({ section }: Setting) => ONE_THING_EACH.test(section);
  const things = groupBy(own.filter(isOfThing), sectionIdOf);
  const keys = groupBy(
    own.filter((each) => !isOfThing(each)),
    ({ section, key }) => `${section}.${key}`,
  );
  const counting = [...keys.values()].flatMap((same) => {
    const known = knownAs(same[0] as Setting);
    const isSingle = known
      ? !known.isList && !known.clearsIn
      : same.every(({ value }) => booleanOf(value) !== undefined);
    return sinceReset(same, ({ value }) => value).slice(isSingle ? -1 : 0);
  });
  return [...[...things.values()].map((thing) => thing.map(meaningOf).sort().join(' ')), ...counting.map(meaningOf)];
}

/** Whether nothing is lost if `others` take effect in place of these settings. */
export function addsNothingTo(others: Setting[], settings: Setting[]): boolean {
  const said = new Set(statementsOf(others));
  return statementsOf(settings).every((each) => said.has(each));
}

/** Keys that are often misplaced, or too new for a release, with what networkd does without them. */
// biome-ignore format: a table
const DEFAULTS: Record<string, string> = {
  DHCP: 'no', DHCPServer: 'no', IPv6SendRA: 'no', DHCPPrefixDelegation: 'no', IPMasquerade: 'no', IPv4Forwarding: 'no',
  IPv6Forwarding: 'no', ConfigureWithoutCarrier: 'no', DefaultRouteOnDevice: 'no', GatewayOnLink: 'no', Unmanaged: 'no',
  RequiredForOnline: 'yes', ActivationPolicy: 'up', ARP: 'yes', Promiscuous: 'no', KeepMaster: 'no', Anonymize: 'no',
  UseDNS: 'yes', UseNTP: 'yes', UseHostname: 'yes', SendHostname: 'yes', UseRoutes: 'yes', UseGateway: 'yes',
  UseDomains: 'no', UseTimezone: 'no', EmitDNS: 'yes', EmitNTP: 'yes', EmitRouter: 'yes', EmitLLDP: 'no', STP: 'no',
  VLANFiltering: 'no', MulticastDNS: 'no', IPv4ProxyARP: 'no', IPv6ProxyNDP: 'no', CriticalConnection: 'no',
  MTUBytes: '1500',
};

/** The settings that are for a whole link, by their key. */
const byKey = oncePer((settings: Setting[]) =>
  groupBy(
    settings.filter(({ section }) => !ONE_THING_EACH.test(section)),
    ({ key }) => key,
  ),
);

/** Why the machine is the same without a setting that networkd does not know, if it is. `counting` are its file's others. */
export function whyNotMissed({ key, value, section }: Setting, counting: Setting[]): string | undefined {
  if (/^(Description|Documentation)$/.test(key)) return 'it only describes the file';
  const same = byKey(counting).get(key) ?? [];
  const agreeing = same.filter((each) => plain(each.value) === plain(value));
  if (agreeing.length < same.length) return undefined;
  // A route or an address has keys of its own, and DHCPv4, DHCPv6 and routers each have their own UseDNS= and its like.
  const isShared =
    ONE_THING_EACH.test(section) || /^(Use|Emit|Send|Route)[A-Z]|^(MACAddress|DNS|Domains|NTP)$/.test(key);
  if (agreeing[0] && !isShared) return `line ${agreeing[0].place.line} says the same`;
  if (value === '') return 'it sets nothing';
  const usual = lookUp(DEFAULTS, key);
  return usual && plain(usual) === plain(value) ? 'it asks for the default' : undefined;
}
