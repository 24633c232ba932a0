import { posix } from 'node:path';
import { type Files, textOf } from '../../../scenario/files.ts';
import { tryInput } from '../../../scenario/render-input.ts';
import type { RenderInput } from '../../../scenario/scenario.ts';
import { beforeComment, rowsOf, type Setting, sectionIdOf } from '../../../scenario/systemd/lines.ts';
import { allSettings, globalSettings, parentOf, unitTypeOf } from '../../../scenario/systemd/search-path.ts';
import type { Place } from '../../../support/errors.ts';
import { groupBy, words } from '../../../support/text.ts';
import { networkOf } from '../../describe/input/inputs.ts';
import { treeOf, type Value } from '../../describe/input/value.ts';
import { isPlaceholder } from './placeholders.ts';

/** By role, its keys in networkd's files and then in a renderer's input. */
const KEYS = {
  own: ['Network.Address Address.Address DHCPServer.ServerAddress', 'addresses address ip_address'],
  gateway: ['Gateway MultiPathRoute Address.Peer DHCPServer.Router Neighbor.Address', 'gateway gateway4 gateway6 via'],
  neighbour: ['DHCPServerStaticLease.Address IPv6ProxyNDPAddress ARPIPTargets Broadcast', 'arp-ip-targets broadcast'],
  source: ['PreferredSource Route.Source From Local', 'from local'],
  network: ['Destination To AllowedIPs Prefix Route PrefixDelegationHint', 'to network destination allowed-ips'],
  remote: ['DNS NTP Remote', 'remote dns_nameservers'],
  endpoint: ['Endpoint', 'endpoint'],
  token: ['Token IPv6Token', 'ipv6-address-token'],
  netmask: ['', 'netmask'],
  nic: ['Match.MACAddress Match.PermanentMACAddress', 'mac_address ethernet_mac_address'],
  mac: ['MACAddress LinkLayerAddress', 'macaddress vlan_mac_address'],
  duid: ['DUIDRawData', ''],
  number: ['ListenPort IAID VLAN.Id VNI', 'port id vlan_id'],
  name: ['Domains Hostname', 'search dns_search hostname'],
};

export type Role = keyof typeof KEYS;

const roleOf = (format: 0 | 1, key: string) =>
  (Object.keys(KEYS) as Role[]).find((role) => words(KEYS[role][format] ?? '').includes(key));

/** One value of a kind that people hide, whether or not it is hidden. */
export interface Field {
  role: Role;
  text: string;
  place: Place;
  /** The name of the link that it is for, or else that of its file. */
  link: string;
  hasName: boolean;
  /** The type of its file. */
  type: string;
  /** The kind of its netdev. */
  kind?: string | undefined;
  /** The other values of its route, rule or subnet, by their keys in lower case. */
  beside: Map<string, string>;
  key: string;
  /** What is to take its place. */
  standIn?: string | undefined;
}

/** The fields of some files, and a way to get those files with the stand-ins in them. Every line keeps its number. */
export interface Fields<T> {
  fields: Field[];
  written(): T;
}

const LISTS = /^(DNS|NTP|AllowedIPs|ARPIPTargets|Domains|MACAddress|PermanentMACAddress)$/;
const ITEM = /(?:<[^<>]*>|\[[^[\]]*\]|\([^()]*\)|[^\s,])+/g;

/** What follows a `#` was meant for a comment, and stays the mistake that it is. */
const itemsIn = ({ key }: Setting) =>
  LISTS.test(key) ? ITEM : key === 'MultiPathRoute' ? /^(?:<[^<>]*>|[^\s@])+/g : /^.+?(?=\s+[#;]|$)/g;

export function fieldsOfFiles(files: Files): Fields<Files> {
  const byUnit = groupBy(
    [...allSettings(files), ...globalSettings(files)],
    ({ path }) => parentOf(path) ?? posix.basename(path),
  );
  const found = [...byUnit].flatMap(([unit, settings]) => {
    const type = unitTypeOf(settings[0]?.path ?? '') ?? '';
    const naming = type === 'network' ? 'Match' : type === 'link' ? 'Link' : 'NetDev';
    const name = settings.findLast(({ section, key }) => section === naming && key === 'Name')?.value;
    const kind = settings.findLast(({ section, key }) => section === 'NetDev' && key === 'Kind')?.value;
    const sections = groupBy(settings, sectionIdOf);
    return [...sections.values()].flatMap((own) => {
      const beside = new Map(
        own.map(({ key, value, section }) => [
          section === 'Network' ? '' : key.toLowerCase(),
          section === 'Network' ? '' : value,
        ]),
      );
      return own.flatMap((setting) => {
        const { section, key, value, place } = setting;
        const role = roleOf(0, `${section}.${key}`) ?? roleOf(0, key);
        const common = { place, link: name ?? unit, hasName: name !== undefined, type, kind, beside, key };
        const items = beforeComment(value).match(itemsIn(setting)) ?? [];
        return role ? { setting, fields: items.map((text): Field => ({ ...common, role, text })) } : [];
      });
    });
  });
  function written(): Files {
    const result = new Map(files);
    const changed = found.filter(({ fields }) => fields.some(({ standIn }) => standIn));
    for (const [path, own] of groupBy(changed, ({ setting }) => setting.path)) {
      const file = files.get(path);
      if (!file) continue;
      const rows = rowsOf(textOf(file));
      for (const { setting, fields } of own) {
        const left = [...fields];
        const value = setting.value.replace(itemsIn(setting), (text) => left.shift()?.standIn ?? text);
        rows.fill('', setting.line, setting.line + setting.lineCount - 1)[setting.line - 1] = `${setting.key}=${value}`;
      }
      result.set(path, { ...file, content: Buffer.from(rows.join('\n')) });
    }
    return result;
  }
  return { fields: found.flatMap(({ fields }) => fields), written };
}

function roleInInput(key: string, owner: Value): Role | undefined {
  const type = owner.keys.get('type')?.scalar ?? '';
  if (owner.path.at(-1) === 'nameservers' || /^(nameserver|dns)$/.test(type))
    return /^address/.test(key) ? 'remote' : roleOf(1, key);
  if (owner.path.at(-1) === 'match') return key === 'macaddress' ? 'nic' : undefined;
  if (/^(bond|bridge|vlan)$/.test(type) && roleOf(1, key) === 'nic') return 'mac';
  // In OpenStack's data, an id is a name.
  return key === 'id' && type ? undefined : roleOf(1, key);
}

/** These take one value, so brackets around a word hide that value and make no list. */
const SINGLE = /^(gateway[46]?|via|to|from|local|remote|endpoint|mac_?address|ip_address|netmask|port)$/;

export function fieldsOfInput(input: RenderInput): Fields<RenderInput> {
  const file = tryInput(input.text, input.origin);
  const root = file && networkOf(treeOf(file, input, 'netplan'));
  const found = new Map<number, { field: Field; end: number }>();
  function visit(owner: Value): void {
    const beside = new Map([...owner.keys].map(([key, { scalar = '' }]) => [key, scalar]));
    for (const [key, value] of owner.keys) {
      const role = roleInInput(key, owner);
      const link = value.path.slice(root?.path.length).slice(0, 2).join('.');
      const [only, another] = value.items;
      const isBracketed = only?.scalar && !another && SINGLE.test(key) && isPlaceholder(only.scalar);
      for (const each of isBracketed ? [value] : [value, ...value.items]) {
        const [text, [start = 0, end = 0]] = [isBracketed ? `[${only.scalar}]` : each.scalar, each.range];
        if (role && text && start < end)
          found.set(start, {
            field: { role, text, place: each.place, link, hasName: true, type: 'input', beside, key },
            end,
          });
      }
    }
    for (const child of [...owner.keys.values(), ...owner.items]) visit(child);
  }
  if (root) visit(root);
  const inOrder = [...found].sort(([a], [b]) => a - b);
  function written(): RenderInput {
    let [text, from] = ['', 0];
    for (const [start, { field, end }] of inOrder.filter(([, each]) => each.field.standIn)) {
      const breaks = input.text.slice(start, end).replace(/[^\n]/g, '');
      text += `${input.text.slice(from, start)}${field.role === 'number' ? field.standIn : JSON.stringify(field.standIn)}${breaks}`;
      from = end;
    }
    return { ...input, text: text + input.text.slice(from) };
  }
  return { fields: inOrder.map(([, { field }]) => field), written };
}
