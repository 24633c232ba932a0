import type { State } from '../../kernel/state.ts';
import type { TableName } from '../../kernel/tables/registry.ts';
import type { Channel } from '../../sandbox/channel.ts';
import { clockLibraries } from '../../sandbox/native-libraries.ts';
import { needsOfFiles } from '../../sandbox/needs.ts';
import type { Need, Sandbox } from '../../sandbox/sandbox.ts';
import { writeFiles } from '../../sandbox/write-files.ts';
import type { CommandResult, Probe } from '../../scenario/expect/check.ts';
import { type ConfigFile, changeFiles, type FileChanges, type Files, textOf } from '../../scenario/files.ts';
import { runsFromServers } from '../../scenario/peer-servers.ts';
import {
  allChecks,
  allNics,
  allPeers,
  type Given,
  machineFiles,
  type Nic,
  type Scenario,
  type Step,
  sharedWires,
  valuesOfSteps,
} from '../../scenario/scenario.ts';
import { isForUdev } from '../../scenario/systemd/search-path.ts';
import { MachineError } from '../../support/errors.ts';
import { quote, unique, words } from '../../support/text.ts';
import { hasSharedRouter } from '../peers/addresses.ts';
import { storageFor } from '../peers/networkd.ts';
import { allowsFastDad } from '../settle/fast-dad.ts';
import { listsNeighbours } from '../settle/kernel-waits.ts';
import { MovedClock } from '../settle/moved-clock.ts';
import { Observer } from '../settle/observer.ts';
import { type Settled, Settler } from '../settle/settle.ts';
import { needsOfEnding, refusalIn, refusalsLogged } from './kernel-refusals.ts';
import { DISK_MARK, type Setup, setupAfterPowerOff } from './power-off.ts';
import { probeLines, resultOfProbe } from './probes.ts';
import { Wiring } from './wiring.ts';

/** The command that has udev read its files again, where it runs. */
export const RELOAD_UDEV = '{ [[ ! $UDEV ]] || udevadm control --reload; }';

const RELOAD_SYSTEMD = '{ [[ ! -d /run/systemd/system ]] || systemctl daemon-reload; }';

/** The machine's files as they were from a line of networkd's log onwards. */
export interface FileVersion {
  files: Files;
  fromLine: number;
}

/** A timer of the scenario's may have run out in a command that takes longer. */
const SLOW_COMMAND_MS = 500;

/** A whole boot may include the two minutes of wait-online. */
export const BOOT_MS = 300_000;

export interface MachineOptions {
  /** Of systemd. */
  version: number;
  /** The same with its point release, such as `257.13`. */
  release?: string | undefined;
  needs: Need[];
  /** Rejects if the backend cannot meet needs that showed only at run time. */
  require(needs: Need[]): Promise<void>;
  /** Another sandbox like the first. */
  newSandbox(): Promise<Sandbox>;
  realtime: boolean;
  /** Steps may come that the scenario does not list. */
  openEnded?: boolean | undefined;
  /** Read beside links, addresses and routes. */
  tables: TableName[];
  renderer?: string | undefined;
  /** NICs that the renderer has renamed, as it would before networkd starts. */
  renamed?: Record<string, string> | undefined;
}

/** What lasts from a boot until the machine is switched off. */
interface Uptime {
  sandbox: Sandbox;
  setup: Setup;
  wiring: Wiring;
  observer: Observer;
  settler: Settler;
  fileVersions: FileVersion[];
}

/** A scenario's machine in a sandbox: its files, links, peers and networkd. */
export class Machine implements AsyncDisposable {
  files: Files = new Map();
  /** What its configuration is beside its files. `apply` changes it. */
  given: Given;
  /** The commands that have put another networkd in the place of the image's. */
  installed: string[] = [];
  #uptime: Uptime;
  #eventsAtStep = 0;
  #fastDad = false;
  #ranCommands = false;
  /** Lines of networkd's log that have been searched for the kernel's refusals. */
  #linesRead = 0;

  constructor(
    sandbox: Sandbox,
    readonly scenario: Scenario,
    readonly options: MachineOptions,
    setup: Setup = scenario,
    /** The image's, which the peers keep through an upgrade. */
    readonly imageVersion = options.version,
  ) {
    this.given = scenario;
    this.#uptime = this.#attach(sandbox, setup);
  }

  #attach(sandbox: Sandbox, setup: Setup): Uptime {
    const { scenario, options, imageVersion } = this;
    const hasCards = this.#needs('cards');
    const hardware = hasCards || this.#needs('hardware') ? sandbox.hardware : undefined;
    const wiring = new Wiring(sandbox, imageVersion, hardware, hasCards);
    const observer = new Observer(
      sandbox.channel,
      wiring,
      unique<TableName>([
        'addresses',
        'routes',
        ...options.tables,
        ...(allChecks(scenario).some(listsNeighbours) ? (['neighbours'] as const) : []),
      ]),
    );
    wiring.hasSharedRouter = hasSharedRouter(scenario);
    for (const wire of sharedWires(scenario)) wiring.shared.add(wire);
    const settler = new Settler(observer, scenario, imageVersion, sandbox.time, options.needs);
    settler.version = options.version;
    [this.files, this.#eventsAtStep, this.#ranCommands, this.#linesRead] = [new Map(), 0, false, 0];
    return { sandbox, setup, wiring, observer, settler, fileVersions: [] };
  }

  get sandbox(): Sandbox {
    return this.#uptime.sandbox;
  }

  get channel(): Channel {
    return this.#uptime.sandbox.channel;
  }

  get wiring(): Wiring {
    return this.#uptime.wiring;
  }

  get settler(): Settler {
    return this.#uptime.settler;
  }

  get fileVersions(): FileVersion[] {
    return this.#uptime.fileVersions;
  }

  get #observer(): Observer {
    return this.#uptime.observer;
  }

  #needs(what: string): boolean {
    return this.options.needs.some((need) => need.what === what);
  }

  /** Takes note of files that change, whoever writes them. */
  noteFiles(changes: FileChanges): void {
    this.files = changeFiles(this.files, changes);
    this.fileVersions.push({ files: this.files, fromLine: this.#linesRead });
  }

  /** Commands that have udev read those of some files that are its own. */
  forgetInUdev(paths: string[]): string[] {
    const own = paths.filter(isForUdev);
    return own.length > 0 ? [`udev_forgets ${own.map(quote).join(' ')}`, RELOAD_UDEV] : [];
  }

  /** Commands that write files, and have udev or systemd read those that are theirs. */
  changeFiles(changes: FileChanges): string[] {
    this.noteFiles(changes);
    const touches = (pattern: RegExp) => [...changes.keys()].some((path) => pattern.test(path));
    return [
      ...writeFiles(changes),
      ...this.forgetInUdev([...changes.keys()]),
      ...(touches(/\/systemd\/system\//) ? [RELOAD_SYSTEMD] : []),
      ...(touches(/\/sysctl\.d\//) ? ['apply_sysctl_files'] : []),
    ];
  }

  /** Commands that add NICs. Far ends that will ever have a peer get their namespace now. */
  addNics(nics: Nic[], carrier = true): string[] {
    const withPeer = allPeers(this.scenario).map(([name]) => name);
    const pulled = valuesOfSteps(this.scenario, 'carrier').flatMap(Object.keys);
    pulled.push(...allPeers(this.scenario).flatMap(([name, peer]) => (runsFromServers(peer) ? name : [])));
    const replaced = valuesOfSteps(this.scenario, 'peer').flatMap(Object.keys);
    replaced.push(...valuesOfSteps(this.scenario, 'remove-link').flat());
    const isAmong = (names: string[], nic: Nic) => Boolean(this.options.openEnded) || names.includes(nic.name);
    const futureOf = (nic: Nic) => ({ pulled: !nic.carrier || isAmong(pulled, nic), replaced: isAmong(replaced, nic) });
    const futures = nics.filter(({ name }) => withPeer.includes(name)).map((nic) => [nic, futureOf(nic)] as const);
    return this.wiring.add(nics, this.options.renamed ?? {}, carrier, new Map(futures));
  }

  /** The command that waits until udev has dealt with these NICs. */
  awaitUdev(nics: Nic[]): string {
    return `await_udev 1 ${nics.map(({ name }) => this.wiring.cable(name).ifindex).join(' ')}`;
  }

  /** Has networkd and udev see the NICs that are cards as such. Where that cannot be, real NICs may do. */
  async #startCards(): Promise<void> {
    if (!allNics(this.scenario).some((nic) => this.wiring.isCard(nic))) return;
    const libraries = await clockLibraries();
    const commands = 'commands' in libraries && !this.sandbox.hasLibraries ? libraries.commands() : [];
    if ((await this.channel.ask([...commands, 'start_cards'].join(' &&\n'))).status === 0) return;
    const because = 'trouble' in libraries ? libraries.trouble : 'the image does not load the library';
    await this.options.require([{ what: 'hardware', because: `a driver or a permanent MAC, since ${because}` }]);
    throw new MachineError(`cannot give a link a driver: ${because}`);
  }

  /** Commands for the short cuts, which leave a section `clock` if networkd's can be moved. */
  async #shortCuts(): Promise<string[]> {
    if (this.options.realtime) return [];
    const libraries = await clockLibraries();
    if ('trouble' in libraries) this.settler.reallyWait(libraries.trouble);
    this.#fastDad = allowsFastDad(this.scenario);
    return [
      ...(this.#fastDad ? ['start_fast_dad'] : []),
      ...('commands' in libraries
        ? [
            ...(this.sandbox.hasLibraries ? [] : libraries.commands()),
            '{ section clock; start_clock && printf moves; :; }',
          ]
        : []),
    ];
  }

  /** Sets everything up, subscribes to the kernel's notifications, takes the steps `before`, and only then starts networkd. */
  async start(before?: () => Promise<void>): Promise<void> {
    const { nics, hosts, files, kept } = this.#uptime.setup;
    await this.wiring.plug(nics);
    await this.wiring.plug(allNics(this.scenario), false);
    await this.#startCards();
    const indexes = () => [...this.wiring.cables.values()].map(({ ifindex }) => ifindex);
    const { sections } = await this.channel.must('set up the sandbox', [
      'section hidden',
      'hide_kernel_links',
      'section setup',
      'reset_sysctls',
      'prepare_machine',
      ...this.changeFiles(files),
      ...(kept ? [kept.restore, RELOAD_UDEV, RELOAD_SYSTEMD] : []),
      ...this.installed,
      `: >${DISK_MARK}`,
      'apply_sysctl_files',
      ...(await this.#shortCuts()),
      'section links',
      ...this.wiring.addHosts(hosts),
      ...this.addNics(nics),
      'start_udev',
      this.awaitUdev(nics),
      // Where there is no udev, the links have yet to get the short timers.
      ...(this.#fastDad ? ['{ [[ $UDEV ]] || { stop_fast_dad; start_fast_dad; }; }'] : []),
      ...indexes().flatMap((index) => [`section name.${index}`, `print_name ${index}`]),
      'section watch',
      'start_monitor',
      'section monitor',
      'print_pid monitor',
    ]);
    const clock = sections.get('clock');
    if (clock === 'moves')
      this.settler.clock = new MovedClock(this.channel, {
        time: this.sandbox.time,
        namespaces: () => this.wiring.namespaces,
        ranCommands: () => this.#ranCommands,
      });
    else if (clock !== undefined)
      this.settler.reallyWait(`the image's bash does not load the library: ${clock.trim()}`);
    this.#observer.hidden = words(sections.get('hidden') ?? '');
    this.#observer.monitorPid = sections.get('monitor') ?? '';
    for (const index of indexes()) this.#observer.events.know(index, sections.get(`name.${index}`) ?? '');
    for (const { name, peer } of hosts) await this.wiring.setPeer(name, peer);
    await this.wiring.connect(nics);
    if (before && this.scenario.before.length > 0) {
      await this.channel.must('boot', ['await_monitor', 'boot'], { timeoutMs: BOOT_MS });
      await before();
      // What came before is not of the networkd under test.
      this.#observer.main.log.length = this.#observer.events.events.length = 0;
      this.#linesRead = 0;
      for (const version of this.fileVersions) version.fromLine = 0;
    }
    await this.service('start', ['await_monitor']);
  }

  /** What the machine would start with at its next boot. It rejects if this backend could not boot it so. */
  async #nextSetup(): Promise<Setup> {
    const { channel, wiring, files } = this;
    const { setup } = this.#uptime;
    const next = await setupAfterPowerOff({ channel, wiring, setup, files, ranCommands: this.#ranCommands });
    const unknown = next.kept?.paths.filter((path) => !files.has(path) && !path.startsWith('/var/')) ?? [];
    const placed = unknown.map((path): [string, ConfigFile] => [path, { content: Buffer.alloc(0) }]);
    await this.options.require(needsOfFiles(placed, this.options.version));
    return next;
  }

  /** Boots afresh, which takes a new sandbox. */
  async reboot(): Promise<void> {
    const [setup, { notes }] = [await this.#nextSetup(), this.settler];
    await this.sandbox.stop();
    this.#uptime = this.#attach(await this.options.newSandbox(), setup);
    this.settler.notes.push(...notes);
    await this.start();
  }

  /** Does `work` on what a reboot would make of this machine, which itself goes on as it is. */
  async onTwin<T>(work: (twin: Machine) => Promise<T>): Promise<T> {
    const [{ scenario, options, imageVersion }, setup] = [this, await this.#nextSetup()];
    await using twin = new Machine(await options.newSandbox(), scenario, { ...options }, setup, imageVersion);
    Object.assign(twin, { given: this.given, installed: this.installed });
    await twin.start();
    return await work(twin);
  }

  /** Safe to call twice. */
  stop(): Promise<void> {
    return this.sandbox.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** Notes where the events and the logs stand, for `since: step`. */
  beginStep(kind: Step['kind']): void {
    this.settler.step = kind;
    this.#eventsAtStep = this.#observer.events.events.length;
    for (const netns of this.#observer.namespaces) netns.logAtStep = netns.log.length;
  }

  /** The machine's state or another's, with only the events and the log from the start of the last step. */
  sinceStep(state: State, peer: string | undefined): State {
    const { logAtStep } = (peer && this.wiring.remotes.get(peer)?.netns) || this.#observer.main;
    return { ...state, log: state.log.slice(logAtStep), events: state.events.slice(this.#eventsAtStep) };
  }

  /** Whether the descriptors that networkd stores would outlast a restart here. */
  async canRestart(): Promise<boolean> {
    return (await this.channel.ask('can_restart')).status === 0;
  }

  /** Does what `systemctl` does with that verb. */
  async service(verb: 'start' | 'stop' | 'restart', first: string[] = []): Promise<void> {
    if (verb === 'restart' && !(await this.canRestart()))
      await this.options.require([{ what: 'units', because: 'the descriptors that outlast a restart' }]);
    const texts = [...machineFiles(this.scenario), ...this.files].map(([, file]) => textOf(file));
    const storage = verb === 'stop' ? [] : storageFor('main', this.options.version, texts);
    await this.channel.must(`${verb} networkd`, [...first, `${verb}_networkd`, ...storage], { timeoutMs: BOOT_MS });
  }

  /** `outlast` lets the scenario's own timers run out too. */
  async settle(outlast = false): Promise<Settled> {
    const settled = await this.settler.settle(this.files, outlast);
    const { log } = settled.state;
    const theirs = Object.values(settled.peers).flatMap((peer) => peer.log);
    await this.options.require([
      ...refusalsLogged([...log.slice(this.#linesRead), ...theirs]),
      ...needsOfEnding(settled.problems),
      ...this.settler.needs,
    ]);
    this.#linesRead = log.length;
    return settled;
  }

  /**
   * Runs commands in one round trip, each on the machine or at the peer of a link. They see no short cut, unless
   * `ours` says that they are steps which read nothing.
   */
  async probe(probes: (Probe & { peer?: string | undefined })[], ours = false): Promise<CommandResult[]> {
    if (probes.length === 0) return [];
    this.#ranCommands ||= !ours && probes.some(({ builtin }) => !builtin);
    const seconds = Math.ceil(this.scenario.timeoutMs / 1000);
    const netnsOf = (peer: string | undefined) => (peer && this.wiring.remotes.get(peer)?.netns.id) || 'main';
    const script = probes.flatMap((probe, index) => probeLines(probe, index, netnsOf(probe.peer), seconds));
    const withRealDad = this.#fastDad && !ours ? ['stop_fast_dad', ...script, 'start_fast_dad'] : script;
    const answer = await this.channel.ask(withRealDad.join('\n'), {
      timeoutMs: 60_000 + probes.length * Math.max(seconds, 10) * 1000,
    });
    return probes.map((_, index) => resultOfProbe(answer, index));
  }

  /** The same for commands that a verdict rests on. It rejects if one was refused what another backend might grant. */
  async probeForVerdict(probes: (Probe & { peer?: string | undefined })[], ours = false): Promise<CommandResult[]> {
    const began = performance.now();
    const results = await this.probe(probes, ours);
    if (performance.now() - began > SLOW_COMMAND_MS) await this.settler.catchUp();
    const refusals = results.flatMap(({ stderr }) => refusalIn(stderr, 'a command'));
    await this.options.require([...refusals, ...this.settler.needs]);
    return results;
  }
}
