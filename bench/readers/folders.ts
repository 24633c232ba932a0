import { describeUnits } from '../../harness/config/describe/networkd/units.ts';
import { boot } from '../../harness/index.ts';
import { defaultJobs, inParallel } from '../../harness/run/pool.ts';
import { fits } from '../../harness/scenario/systemd/match.ts';
import type { Dice } from '../dice.ts';
import { type Comparison, drawn, type Root, readAsUser, several, type Tally, tallyOf } from './differential.ts';

const NICS = { eth0: '02:00:00:00:0a:01', eth1: '02:00:00:00:0a:02', lan0: '02:00:00:00:0a:03' };

function matchLines(die: Dice, nameKey: string): string[] {
  const name = () => die.pick('eth0', 'eth1', 'lan0', 'eth*', '*', 'eth[!0]', '???0', '"eth1"', 'e[a-t]h0', 'none');
  const mac = () => die.pick('02:00:00:00:0a:01', '02-00-00-00-0A-02', '0200.0000.0a03', '2:0:0:0:a:2');
  const line = () =>
    die.pick(
      `${nameKey}=${name()}`,
      `${nameKey}=${name()} ${name()}`,
      `${nameKey}=!${name()}`,
      `MACAddress=${mac()}`,
      `${nameKey}=`,
    );
  // The last line keeps lo out, and the section from being empty.
  return ['[Match]', ...several(die.pick(1, 1, 2, 3), line), `${nameKey}=!lo`];
}

/** Each line adds a search domain that no other has, so the list tells which lines networkd took. */
function domainLines(die: Dice, mark: string): string[] {
  return several(die.pick(1, 2, 3), (index) => {
    const own = `${mark}-${index}.example`;
    return die.pick(
      `Domains=${own}`,
      ` Domains = ${own}\t`,
      `Domains=${own} \\\n  more.${own}`,
      `Domains=${own} \\\n# a comment\n  more.${own}`,
      `; Domains=${own}`,
      `Description=two \\\\\nDomains=${own}`,
      `Description=one \\\nDomains=${own}`,
      `[X-Other]\nDomains=${own}\n[Network]`,
      'Domains=',
    );
  });
}

function rootOf(die: Dice): Root {
  const root: Root = { '/etc/systemd/network/99-none.network': '[Match]\nName=none\n' };
  const name = (type: string) => `${die.pick('10-a', '10-B', '10-a.b', '9-z', '20-a', '.5-hidden')}.${type}`;
  for (const index of several(die.pick(4, 8, 12), Number)) {
    const type = die.pick('network', 'network', 'link');
    const folder = `${die.pick('/etc', '/etc', '/run', '/usr/local/lib', '/usr/lib')}/systemd/network`;
    const known = Object.keys(root).flatMap((path) => (path.endsWith(`.${type}`) ? path.replace(/.*\//, '') : []));
    const dropIn = `${die.pick(name(type), `10-.${type}`, ...known, ...known)}.d/${die.pick('a.conf', 'B.conf', 'c.conf.bak', '.d.conf')}`;
    const path = `${folder}/${die.pick(name(type), name(type), `${name(type)}.bak`, dropIn, dropIn)}`;
    const match =
      !path.includes('.d/') || die.oneIn(4) ? matchLines(die, type === 'link' ? 'OriginalName' : 'Name') : [];
    const mtu = die.pick(`${1300 + index}`, `1K ${300 + index}B`, `+${1300 + index}`, `0${1300 + index}`, '1.25K');
    const body =
      type === 'link'
        ? ['[Link]', `MTUBytes=${mtu}`]
        : ['[Network]', 'LinkLocalAddressing=no', ...domainLines(die, `f${index}`)];
    const text = [...match, ...body, ''].join('\n').replaceAll('\n', die.pick('\n', '\n', '\r\n'));
    root[path] = die.pick<Root[string]>(text, text, text, text, text, text, '', { link: '/dev/null' });
  }
  return root;
}

function ourReading(root: Root, systemd: number): unknown {
  const { files } = readAsUser(root);
  return Object.entries(NICS).map(([name, mac]) => {
    const [network, link] = (['network', 'link'] as const).map((type) =>
      describeUnits(files, type, String(systemd)).find(({ device }) =>
        fits(device.match ?? {}, { Name: [name], MACAddress: [mac] }),
      ),
    );
    const domains = network?.device.names.map(({ value }) => value) ?? [];
    return { name, file: network?.unit.path ?? null, domains, mtu: Number(link?.device.attributes[0]?.value ?? 1500) };
  });
}

async function realReading(root: Root, systemd: number): Promise<unknown> {
  const files = Object.entries(root).map(([path, content]) => [
    path,
    typeof content === 'string' ? content : { mask: true },
  ]);
  const links = Object.fromEntries(Object.entries(NICS).map(([name, mac]) => [name, { mac }]));
  await using box = await boot({ systemd, links, files: Object.fromEntries(files) });
  const state = await box.state();
  return Object.keys(NICS).map((name) => {
    const { file, domains } = state.networkd[name] ?? {};
    return {
      name,
      file: file?.replace(/^\/lib/, '/usr/lib') ?? null,
      domains,
      mtu: state.links.find(({ ifname }) => ifname === name)?.mtu,
    };
  });
}

/** Holds our reading of generated roots against the files, drop-ins and lines that networkd and udev take. */
export async function compareFolders(seed: number, count: number, systemd: number): Promise<Tally> {
  const all: Comparison[] = [];
  await inParallel(drawn(rootOf, seed, count), defaultJobs(), async (input) => {
    all.push({ input, ours: ourReading(input, systemd), real: await realReading(input, systemd) });
  });
  return tallyOf(all);
}
