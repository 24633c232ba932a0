import type { Facts } from '../explain/cause.ts';
import { causesIn } from '../explain/explain.ts';
import { warningLines } from '../explain/log.ts';
import { unusedUnits } from '../explain/matching.ts';
import type { Image } from '../image/image.ts';
import type { Run } from '../run/plan.ts';
import type { Result } from '../run/result.ts';
import { shortName } from '../scenario/files.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { Problem } from '../settle/problems.ts';
import { quote, unique } from '../text.ts';
import { open } from './open.ts';

/** What came of a configuration on one version. */
export interface Sight extends Facts, Pick<Result, 'image' | 'systemd' | 'backend' | 'why' | 'renderer'> {
  problems: Problem[];
  /** The switches that networkd throws for the whole machine or for a link, and that change where packets go. */
  sysctl: Record<string, string>;
  warnings: string[];
  unmatched: string[];
  causes: string[];
}

const OF_EACH_LINK = [
  'ipv4/conf/LINK/forwarding',
  'ipv4/conf/LINK/proxy_arp',
  'ipv6/conf/LINK/forwarding',
  'ipv6/conf/LINK/use_tempaddr',
];

export async function look(run: Run, scenario: Scenario, image: Image, steps?: number): Promise<Sight> {
  await using opened = await open(run, scenario, image, steps);
  const { machine, placement, settled, rendering } = opened;
  const { state, problems, waiting } = settled;
  const managed = state.links.map(({ ifname }) => ifname).filter((name) => state.networkd[name]?.file);
  const names = [
    'ipv4/ip_forward',
    'ipv6/conf/all/forwarding',
    ...managed.flatMap((link) => OF_EACH_LINK.map((name) => name.replace('LINK', link))),
  ];
  const answers = await machine.probe(
    names.map((name) => ({ command: `print_file ${quote(`/proc/sys/net/${name}`)}`, builtin: true })),
  );
  const sysctl = names.map((name, index) => [`net.${name.replaceAll('/', '.')}`, answers[index]?.stdout.trim() ?? '']);
  const facts = { state, waiting, files: machine.files, version: placement.image.version };
  return {
    ...facts,
    image: placement.image.name,
    systemd: facts.version,
    backend: placement.backend.name,
    why: placement.why,
    renderer: scenario.render && { name: String(scenario.render.with[0]), version: rendering?.version },
    problems,
    sysctl: Object.fromEntries(sysctl.filter(([, value]) => Number(value) > 0)),
    warnings: warningLines(facts),
    unmatched: unusedUnits(facts).map(({ path }) => shortName(path)),
    causes: unique(causesIn(facts).flatMap(({ harmless, text }) => (harmless ? [] : [text]))),
  };
}
