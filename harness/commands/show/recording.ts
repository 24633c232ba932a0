import type { Facts } from '../../config/explain/cause.ts';
import { causesIn } from '../../config/explain/explain.ts';
import { warningLines } from '../../config/explain/log.ts';
import { unusedUnits } from '../../config/explain/unmatched-files.ts';
import { ownRenderers, SAME_IMAGE } from '../../config/render/render.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import { listSysctls, readSysctls } from '../../network/compare/sysctls.ts';
import type { Problem } from '../../network/settle/problems.ts';
import type { Run } from '../../run/cases.ts';
import { open } from '../../run/open-sandbox.ts';
import { render, renderTrouble } from '../../run/prepare.ts';
import type { Result } from '../../run/result.ts';
import { fullVersionOf } from '../../sandbox/image/full-version.ts';
import { HOST, type Image, newestImage } from '../../sandbox/image/image.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { lastLines, unique } from '../../support/text.ts';
import { inScope } from '../../support/version-ranges.ts';
import { type Savable, savableOf } from './saved-keys.ts';

/** What came of a configuration on one version. */
export interface Recording
  extends Facts,
    Pick<Result, 'image' | 'systemd' | 'systemdVersion' | 'backend' | 'why' | 'renderer'> {
  problems: Problem[];
  /** The switches that networkd throws for the whole machine or for a link, and that change where packets go. */
  sysctl: Record<string, string>;
  /** Every network sysctl that can be read. */
  allSysctls: Record<string, string>;
  warnings: string[];
  unmatched: string[];
  causes: string[];
  /** Only if it was recorded for saving. */
  savable?: Savable | undefined;
}

/** A version whose renderer left nothing to apply. */
export interface Refusal extends Pick<Result, 'image' | 'systemd' | 'renderer'> {
  trouble: string;
  said: string;
}

/** The scenario with the renderer's image decided. In a comparison each version has its own, unless one is named. */
export function scenarioOn(run: Run, scenario: Scenario, image: Image): Scenario {
  if (!scenario.render || scenario.render.image) return scenario;
  const asked = run.options.rendererImage ?? (run.images.length > 1 ? SAME_IMAGE : undefined);
  return { ...scenario, render: { ...scenario.render, image: asked === SAME_IMAGE ? ownRenderers(image) : asked } };
}

export async function refusalOn(run: Run, scenario: Scenario, image: Image): Promise<Refusal | undefined> {
  const name = scenario.render?.with[0];
  if (!scenario.render || !name) return undefined;
  run.renderers.check(scenario.render);
  const { rendering } = await render(run, { scenario, image, renderer: name });
  const trouble = renderTrouble(name, rendering);
  if (!trouble) return undefined;
  const renderer = { name, version: rendering?.version };
  return { image: image.name, systemd: image.version, renderer, trouble, said: lastLines(rendering?.said ?? '', 12) };
}

const OF_EACH_LINK = [
  'ipv4/conf/LINK/forwarding',
  'ipv4/conf/LINK/proxy_arp',
  'ipv6/conf/LINK/forwarding',
  'ipv6/conf/LINK/use_tempaddr',
];

async function recordOn(
  run: Run,
  scenario: Scenario,
  image: Image,
  steps?: number,
  forSaving = false,
): Promise<Recording> {
  await using opened = await open(run, scenario, image, steps);
  const { machine, placement, settled, rendering } = opened;
  const { state, problems, waiting } = settled;
  const managed = state.links.map(({ ifname }) => ifname).filter((name) => state.networkd[name]?.file);
  const names = [
    'ipv4/ip_forward',
    'ipv6/conf/all/forwarding',
    ...managed.flatMap((link) => OF_EACH_LINK.map((name) => name.replace('LINK', link))),
  ];
  const [answer] = await machine.probe([{ command: listSysctls('/proc/sys/net'), builtin: true }]);
  const allSysctls = readSysctls(answer?.stdout ?? '');
  const switches = names.map((name) => `net.${name.replaceAll('/', '.')}`).map((name) => [name, allSysctls[name]]);
  const sysctl = Object.fromEntries(switches.filter(([, value]) => Number(value) > 0));
  const facts = { state, waiting, files: machine.files, version: placement.image.version };
  return {
    ...facts,
    image: placement.image.name,
    systemd: facts.version,
    systemdVersion: fullVersionOf(await placement.image.root()),
    backend: placement.backend.name,
    why: placement.why,
    renderer: scenario.render && { name: String(scenario.render.with[0]), version: rendering?.version },
    problems,
    sysctl,
    allSysctls,
    warnings: warningLines(facts),
    unmatched: unusedUnits(facts).map(({ path }) => shortName(path)),
    causes: unique(causesIn(facts).flatMap(({ harmless, text }) => (harmless ? [] : [text]))),
    savable: forSaving ? await savableOf(opened, sysctl) : undefined,
  };
}

/** The host is only the default where it will do, which it does not if it lacks a program for a key to be saved. */
export const record: typeof recordOn = async (run, scenario, image, ...rest) => {
  const recording = await recordOn(run, scenario, image, ...rest);
  const mayMove =
    run.options.systemd === undefined &&
    recording.image === HOST &&
    inScope(scenario, { systemd: newestImage.version });
  return mayMove && recording.savable?.warnings.length ? recordOn(run, scenario, newestImage, ...rest) : recording;
};
