import type { CommandResult, Probe } from '../expect/check.ts';
import type { Channel } from '../sandbox/channel.ts';
import type { Need } from '../sandbox/needs.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import { writeFiles } from '../sandbox/write-files.ts';
import { changeFiles, type FileChanges, type Files, textOf } from '../scenario/files.ts';
import { allNics, allPeers, machineFiles, type Nic, peerFiles, type Scenario } from '../scenario/scenario.ts';
import { allSettings, isOff } from '../scenario/units.ts';
import { Observer } from '../settle/observer.ts';
import { type Settled, Settler } from '../settle/settle.ts';
import { shortcutsFor } from '../settle/shortcuts.ts';
import type { TableName } from '../state/tables.ts';
import { quote, unique, words } from '../text.ts';
import { storageFor, Wiring } from './wiring.ts';

export interface MachineOptions {
  /** Of systemd. */
  version: number;
  needs: Need[];
  realtime: boolean;
  /** Read beside links, addresses and routes. */
  tables: TableName[];
  /** NICs that the renderer has renamed, as it would before networkd starts. */
  renamed?: Record<string, string> | undefined;
}

/** A scenario's machine in a sandbox: its files, links, peers and networkd. */
export class Machine {
  readonly channel: Channel;
  readonly wiring: Wiring;
  files: Files = new Map();
  readonly #observer: Observer;
  readonly #settler: Settler;

  constructor(
    sandbox: Sandbox,
    readonly scenario: Scenario,
    readonly options: MachineOptions,
  ) {
    this.channel = sandbox.channel;
    this.wiring = new Wiring(sandbox, options.version, this.#needs('hardware') ? sandbox.hardware : undefined);
    this.#observer = new Observer(
      this.channel,
      this.wiring.cables,
      unique<TableName>(['addresses', 'routes', ...options.tables]),
    );
    const lldp = allSettings([...machineFiles(scenario), ...peerFiles(scenario)]).some(
      ({ key, value }) => key === 'EmitLLDP' && !isOff(value),
    );
    this.#settler = new Settler(this.#observer, {
      shortcuts: shortcutsFor(scenario, options.realtime),
      timeoutMs: scenario.timeoutMs,
      lldp,
    });
  }

  #needs(what: string): boolean {
    return this.options.needs.some((need) => need.what === what);
  }

  /** Commands that write files, and have udev or systemd read those that are theirs. */
  changeFiles(changes: FileChanges): string[] {
    this.files = changeFiles(this.files, changes);
    const touches = (pattern: RegExp) => [...changes.keys()].some((path) => pattern.test(path));
    const ifBooted = (command: string) => `{ [[ ! -d /run/systemd/system ]] || ${command}; }`;
    return [
      ...writeFiles(changes),
      ...(touches(/\.link(\.d\/.*)?$|\.rules$/) ? [ifBooted('udevadm control --reload')] : []),
      ...(touches(/\/systemd\/system\//) ? [ifBooted('systemctl daemon-reload')] : []),
      ...(touches(/\/sysctl\.d\//) ? [ifBooted('/lib/systemd/systemd-sysctl --prefix=/net')] : []),
    ];
  }

  /** Commands that add NICs. Far ends that will ever have a peer get their namespace now. */
  addNics(nics: Nic[], carrier = true): string[] {
    const withPeer = allPeers(this.scenario).map(([name]) => name);
    return [
      ...this.wiring.add(nics, this.options.renamed, carrier),
      ...nics
        .filter(({ name }) => withPeer.includes(name))
        .flatMap(({ name }) => this.wiring.house(this.wiring.cable(name))),
      ...(this.#needs('udev') ? ['udevadm settle'] : []),
    ];
  }

  /** Sets everything up, subscribes to the kernel's notifications, and only then starts networkd. */
  async start(): Promise<void> {
    const { nics, files } = this.scenario;
    await this.wiring.plug(nics);
    await this.wiring.plug(allNics(this.scenario), false);
    const { sections } = await this.channel.must('set up the sandbox', [
      'section hidden',
      'hide_kernel_links',
      'section setup',
      'reset_sysctls',
      ...(this.#settler.options.shortcuts.noDad ? ['echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad'] : []),
      'prepare_machine',
      ...this.changeFiles(files),
      ...this.addNics(nics),
      'start_monitor',
      'section monitor',
      'print_pid monitor',
    ]);
    this.#observer.hidden = words(sections.get('hidden') ?? '');
    this.#observer.monitorPid = sections.get('monitor') ?? '';
    for (const { ifindex } of this.wiring.cables.values()) this.#observer.events.know(ifindex);
    await this.wiring.connect(nics);
    await this.startNetworkd(['await_monitor']);
  }

  async startNetworkd(first: string[] = []): Promise<void> {
    this.#observer.main.restart();
    this.#settler.adverts.forget();
    const texts = [...machineFiles(this.scenario), ...this.files].map(([, file]) => textOf(file));
    await this.channel.must('start networkd', [
      ...first,
      'start_networkd',
      ...storageFor('main', this.options.version, texts),
    ]);
  }

  async stopNetworkd(): Promise<void> {
    this.#observer.readNews(await this.channel.must('stop networkd', ['stop_networkd', 'print_news']));
    this.#observer.main.activities = undefined;
  }

  settle(): Promise<Settled> {
    return this.#settler.settle();
  }

  /** Runs commands in one round trip, each on the machine or at the peer of a link. */
  async probe(probes: (Probe & { peer?: string | undefined })[]): Promise<CommandResult[]> {
    if (probes.length === 0) return [];
    const seconds = Math.ceil(this.scenario.timeoutMs / 1000);
    const script = probes.flatMap(({ command, builtin, peer }, index) => {
      const site = (peer && this.wiring.cable(peer).site?.id) || 'main';
      const own = site === 'main' ? command : `at ${site} bash -c "$(declare -f slurp print_file); "${quote(command)}`;
      const bus = !builtin && site === 'main' && /\b(network|bus)ctl\b/.test(command) ? ['need_bus'] : [];
      const run = builtin ? own : `user_command ${site} ${seconds} ${quote(command)} ${index}`;
      return [`section stdout.${index}`, ...bus, run, `status=$?; section status.${index}; echo $status`];
    });
    const { sections } = await this.channel.ask(script.join('\n'), {
      timeoutMs: 60_000 + probes.length * Math.max(seconds, 10) * 1000,
    });
    return probes.map((_, index) => ({
      status: Number(sections.get(`status.${index}`) ?? 127),
      stdout: sections.get(`stdout.${index}`) ?? '',
      stderr: sections.get(`stderr.${index}`) ?? '',
    }));
  }
}
