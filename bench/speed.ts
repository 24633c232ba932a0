import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { newestImage } from '../harness/sandbox/image/image.ts';
import { launch } from '../harness/sandbox/vm/qemu.ts';
import { assemble } from '../harness/sandbox/vm/snapshot.ts';
import { packageRoot, SYSTEM_PATH } from '../harness/support/host/paths.ts';
import { scratch } from '../harness/support/host/temporary-folders.ts';
import { enterUserNamespace } from '../harness/support/host/user-namespaces.ts';
import { changes } from './changes.ts';
import { explanations } from './explanations.ts';
import { fuzzing } from './fuzz.ts';
import { growth } from './growth.ts';
import { matches } from './matches.ts';
import {
  copies,
  median,
  medianOf,
  netproof,
  node,
  readBenchFile,
  report,
  runParts,
  STATIC,
  STATIC_FILE,
  timed,
  WITH_A_DUMMY,
} from './measure.ts';
import { netplanRouting } from './netplan-routing.ts';
import { oneMoreRendered } from './renderers.ts';
import { inTurns, on257 } from './turns.ts';

const VERSIONS = ['247', '252', '257'];
const ms = (value: number) => `${value.toFixed(0)} ms`;

async function floor(): Promise<number> {
  const { path } = await newestImage.root();
  const uid = Number(/^systemd-network:x:(\d+)/m.exec(readFileSync(join(path, 'etc/passwd'), 'utf8'))?.[1]);
  const command = [
    ...enterUserNamespace(uid, ['--mount', '--net', '--pid', '--fork', '--kill-child']),
    'bash',
    '-c',
    readBenchFile('floor.sh'),
    '-',
    STATIC_FILE,
  ];
  return medianOf(21, () =>
    timed(() =>
      execa('setpriv', command, { cwd: path, env: { PATH: SYSTEM_PATH }, extendEnv: false, timeout: 10_000 }),
    ),
  );
}

const whole = async (count: number, ...flags: string[]) =>
  (await netproof('run', copies('static', count), ...flags)).ms;

/** What one more scenario costs: the difference between a run of many and a run of one, for each that was added. */
const oneMore = async (count: number, ...flags: string[]) =>
  ((await whole(count + 1, ...flags)) - (await whole(1, ...flags))) / count;

const wholeOf = async (scenario: object, count: number) =>
  (await netproof('run', copies('other', count, scenario), '--systemd', '257', '-j1')).ms;

const oneMoreOf = async (scenario: object, count: number) =>
  ((await wholeOf(scenario, count + 1)) - (await wholeOf(scenario, 1))) / count;

type Measure = () => Promise<number>;

/** The machine's speed drifts, so each ratio is taken against a yardstick from just before. */
async function compare(what: string, measure: Measure, against: string, yardstick: Measure): Promise<void> {
  const rounds: [base: number, cost: number][] = [];
  while (rounds.length < 3) rounds.push([await yardstick(), await measure()]);
  const [base, cost] = [median(rounds.map(([each]) => each)), median(rounds.map(([, each]) => each))];
  report(what, `${ms(cost)}, ${against} ${ms(base)}, ratio ${median(rounds.map(([a, b]) => b / a)).toFixed(2)}`);
}

const oneMoreStatic = () => oneMore(30, '--systemd', '257', '-j1');

async function linkLocal(): Promise<void> {
  const scenario = {
    files: { '10-eth0.network': '[Match]\nName=eth0\n[Network]\nLinkLocalAddressing=ipv4\n' },
    expect: { addresses: ['within 169.254.0.0/16 dev eth0'] },
  };
  await compare(
    'one more scenario with an IPv4 link-local address',
    () => oneMoreOf(scenario, 30),
    'static',
    oneMoreStatic,
  );
}

async function leases(): Promise<void> {
  const served = (network: string) => ({ peer: { dhcp4: { lease: `${network}.10/24`, router: `${network}.1` } } });
  const scenario = {
    links: { eth0: served('192.0.2'), eth1: served('198.51.100') },
    files: { '10-eth.network': '[Match]\nName=eth*\n[Network]\nDHCP=ipv4\n' },
    expect: { addresses: ['192.0.2.10/24 dev eth0', '198.51.100.10/24 dev eth1'] },
  };
  await compare('one more scenario with two DHCP leases', () => oneMoreOf(scenario, 30), 'static', oneMoreStatic);
}

async function step(): Promise<void> {
  const withReloads = (count: number) => wholeOf({ ...STATIC, steps: Array(count).fill('reload') }, 1);
  const oneMoreStep = async () => ((await withReloads(101)) - (await withReloads(1))) / 100;
  await compare('one more reload', oneMoreStep, 'static', oneMoreStatic);
}

async function resident(): Promise<void> {
  await oneMoreOf(WITH_A_DUMMY, 1);
  await compare(
    "one more scenario that needs the VM's kernel",
    () => oneMoreOf(WITH_A_DUMMY, 15),
    'static',
    oneMoreStatic,
  );
}

async function renderers(): Promise<void> {
  for (const name of ['netplan', 'cloud-init'] as const)
    await compare(`one more scenario through ${name}`, () => oneMoreRendered(name), 'static', oneMoreStatic);
}

async function hour(): Promise<void> {
  const scenario = { files: STATIC.files, steps: [{ wait: '1h' }, { expect: STATIC.expect }] };
  const run = () => wholeOf(scenario, 1);
  await run();
  await compare('whole process, a scenario that waits one hour', run, 'static', oneMoreStatic);
}

async function scenario(): Promise<void> {
  for (const version of VERSIONS)
    await compare(
      `one more static scenario on ${version}`,
      () => oneMore(30, '--systemd', version, '-j1'),
      'floor',
      floor,
    );
}

/** In a short run, much of the second core goes to Node's compiler. */
async function jobs(): Promise<void> {
  const ratios: number[] = [];
  const cost = (flag: string) => oneMore(200, '--systemd', '257', flag);
  while (ratios.length < 5) ratios.push((await cost('-j1')) / (await cost('-j2')));
  const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  const ofFloor = await medianOf(
    3,
    async () => (2 * (await timed(floor))) / (await timed(() => Promise.all([floor(), floor()]))),
  );
  report(
    'throughput of two jobs against one',
    `${median(ratios).toFixed(2)} (${range}), and of two floors against one ${ofFloor.toFixed(2)}`,
  );
}

/** An installed command goes straight to launch.js. That of a checkout first looks for source that has changed. */
function startUp(): Promise<void> {
  const inCheckout = on257(['run', copies('static', 1)]);
  return inTurns(41, {
    'node -e 0': { args: ['-e', '0'] },
    'whole process, one scenario': { args: inCheckout.args.with(0, join(packageRoot, 'dist/harness/cli/launch.js')) },
    'the same in a checkout': inCheckout,
  });
}

/** The same files through vitest and the plugin, at its fastest setting. */
async function vitest(): Promise<void> {
  const plugin = JSON.stringify(join(packageRoot, 'dist/harness/api/vitest/plugin.js'));
  const run = async (count: number) => {
    const folder = copies('vitest', count);
    symlinkSync(join(packageRoot, 'node_modules'), join(folder, 'node_modules'));
    writeFileSync(
      join(folder, 'vitest.config.mjs'),
      `import plugin from ${plugin}; export default { plugins: [plugin({ systemd: 257 })], test: { isolate: false, maxWorkers: 1 } };`,
    );
    return (await node(['node_modules/vitest/vitest.mjs', 'run'], folder)).ms;
  };
  const [base, one, many] = [await floor(), await run(1), await run(41)];
  report('through vitest: whole process, one scenario', ms(one));
  report(
    'through vitest: one more scenario',
    `${ms((many - one) / 40)}, ratio ${((many - one) / 40 / base).toFixed(2)}`,
  );
}

/** From starting QEMU to the point where a restored VM begins. */
async function coldBoot(): Promise<number> {
  await using cold = scratch('cold');
  const folder = cold.path;
  await assemble(await newestImage.root(), folder);
  return await timed(async () => {
    const qemu = await launch(folder, 'boot');
    await qemu.connect().must('boot', ['await_boot']).finally(qemu.kill);
  });
}

async function container(): Promise<void> {
  for (const version of VERSIONS)
    report(
      `one more scenario in a container on ${version}`,
      ms(await oneMore(5, '--systemd', version, '-j1', '--backend', 'container')),
    );
}

async function vm(): Promise<void> {
  await whole(1, '--systemd', '257', '--backend', 'vm');
  const restored = () => oneMore(5, '--systemd', '257', '-j1', '--backend', 'vm');
  await compare('one more scenario in a VM on 257', restored, 'cold boot', coldBoot);
}

async function realtime(): Promise<void> {
  for (const version of VERSIONS)
    report(`whole process with --realtime on ${version}`, ms(await whole(1, '--systemd', version, '--realtime')));
}

async function measure(what: string, folder: string): Promise<void> {
  const { ms: time, megabytes } = await netproof('run', folder, '--systemd', '257', '-j2');
  report(what, `${(time / 1000).toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
}

async function scenarios(): Promise<void> {
  for (const count of [100, 1000]) await measure(`${count} scenarios`, copies('static', count));
}

/** networkd takes no more than 8,192 routes from one file, so each thousand has a link of its own. */
async function routes(): Promise<void> {
  for (const thousands of [1, 10]) {
    const links = Array.from({ length: thousands }, (_, link) => ({
      name: `eth${link}`,
      gateway: `198.18.${link}.1`,
      targets: Array.from({ length: 1000 }, (_, index) => `10.${4 * link + (index >> 8)}.${index & 255}.0/24`),
    }));
    const files = links.map(({ name, gateway, targets }) => {
      const sections = targets.map((to) => `[Route]\nDestination=${to}\nGateway=${gateway}\n`);
      return [`${name}.network`, `[Match]\nName=${name}\n[Network]\nAddress=${gateway}0/24\n${sections.join('')}`];
    });
    const lines = links.flatMap(({ gateway, targets }) => targets.map((to) => `${to} via ${gateway}`));
    // Judging events makes a lost notification an error.
    const expect = { routes: lines, exactly: ['routes'], absent: { events: ['link eth0 down'] } };
    const scenario = {
      links: links.map(({ name }) => name),
      files: Object.fromEntries(files),
      timeout: '10min',
      expect,
    };
    await measure(`${1000 * thousands} routes in one scenario`, copies(`routes-${thousands}`, 1, scenario));
  }
}

await runParts({
  scenario,
  leases,
  step,
  linkLocal,
  resident,
  renderers,
  hour,
  startUp,
  matches,
  changes,
  explanations,
  netplanRouting,
  fuzzing,
  growth,
  jobs,
  vitest,
  container,
  vm,
  realtime,
  scenarios,
  routes,
});
