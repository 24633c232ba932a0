import type { State } from '../../harness/kernel/state.ts';
import type { Check, CommandResult, Observation } from '../../harness/scenario/expect/check.ts';
import { quote, Unsupported } from './shell.ts';
import type { Surroundings } from './surroundings.ts';

/** Whether an expectation is met, or why the reference cannot tell. */
export type Answer = { check: Check; actual: string[] } & ({ passed: boolean } | { passed: undefined; why: string });

const RESOLVED = 'busctl --json=short call org.freedesktop.resolve1 /org/freedesktop/resolve1';

/** Asks the machine's own resolved. Each question gets a line with the exit status and the reply. */
const askingResolved = (questions: string[]) =>
  [
    'systemctl start systemd-resolved || exit',
    'resolvectl flush-caches',
    ...questions.map((question) => `reply=$(${RESOLVED}${question} 2>&1); echo $? "$reply"`),
  ].join('\n');

/** The command whose output the parser's check reads. `sharing` has all the checks that read the same output. */
function commandOf(check: Check, sharing: Check[], state: State): string {
  const subjects = [...new Set(sharing.map(({ link, path }) => link ?? String(path.at(-1))))];
  const indexOf = (name: string) => state.links.find(({ ifname }) => ifname === name)?.ifindex;
  if (check.key === 'resolved') {
    const call = 'org.freedesktop.DBus.Properties GetAll s org.freedesktop.resolve1.Link';
    return askingResolved(subjects.map((name) => `/link/_3${indexOf(name)} ${call}`));
  }
  if (check.key === 'resolves')
    return askingResolved(
      subjects.map((name) => ` org.freedesktop.resolve1.Manager ResolveHostname isit 0 ${quote(name)} 0 0`),
    );
  if (check.key === 'networkd' && check.path.includes('status')) return 'networkctl list --json=short';
  const { command = '', builtin } = check.probe ?? {};
  return builtin ? `print_file() { cat "$1"; }; UDEV=${check.peer ? '' : 'yes'}; exec 2>&1\n${command}` : command;
}

/** What a link's DHCPv4 client last told the dnsmasq on its wire. */
async function clientOf(link: string, around: Surroundings): Promise<Observation['clients']> {
  const wire = around.sites.get(link)?.links.get(link) ?? link;
  const [server = link] =
    [...around.sites].find(([, { links, peer }]) => peer?.dhcp4 && [...links.values()][0] === wire) ?? [];
  const log = (await around.shell.run(`${around.inside(server)} cat /run/dnsmasq.log /run/leases`)).stdout;
  const last = (pattern: RegExp) => [...log.matchAll(pattern)].at(-1)?.[1];
  const transaction = last(/ (\d+) DHCPACK/g);
  if (!transaction) return {};
  const sent = {
    hostname: last(new RegExp(`${transaction} client provides name: (.*)`, 'g')),
    'vendor-class': last(new RegExp(`${transaction} vendor class: (.*)`, 'g')),
    'user-class': last(new RegExp(`${transaction} user class: (.*)`, 'g')),
    'client-id': last(/^\d+ \S+ [\d.]+ \S+ ([\da-f:]+)$/gm),
    broadcast: String(log.includes(`${transaction} broadcast response`)),
  };
  return { [link]: Object.fromEntries(Object.entries(sent).filter((pair): pair is [string, string] => !!pair[1])) };
}

/** Runs the unit that a boot would wait for. */
async function isOnline({ shell, scenario }: Surroundings): Promise<boolean> {
  if (scenario.renderedUnits?.size) throw new Unsupported("the renderer's drop-in for wait-online is not installed");
  const unit = 'systemd-networkd-wait-online';
  const script = `[[ $(systemctl is-enabled ${unit}) == masked ]] || timeout 20 systemctl restart ${unit}`;
  return (await shell.run(script)).status === 0;
}

function whyNot({ key, peer, path }: Check): string | undefined {
  if (key === 'declared' || key === 'refused') return `"${key}" is netproof's own reading of the configuration`;
  if (key === 'same-as-boot') return 'the reference cannot boot what these steps leave';
  const recorded = /^(events|order|log|resolved|resolves)$/.test(key) || path.includes('status');
  return peer && recorded ? `the reference has no ${key} at a peer` : undefined;
}

/** Holds each expectation against the machines as they are now. */
export async function answersTo(
  checks: Check[],
  around: Surroundings,
  stateFor: (check: Check) => State,
): Promise<Answer[]> {
  const outputs = new Map<unknown, CommandResult>([[undefined, { status: 0, stdout: '', stderr: '' }]]);
  const answerTo = async (check: Check): Promise<Answer> => {
    const why = whyNot(check);
    if (why) throw new Unsupported(why);
    if (check.key === 'online') {
      const online = await isOnline(around);
      return { check, passed: (online === check.written) !== check.absent, actual: [`online: ${online}`] };
    }
    const state = stateFor(check);
    const command = () =>
      commandOf(
        check,
        checks.filter(({ probe }) => probe === check.probe),
        state,
      );
    const answer =
      outputs.get(check.probe) ??
      (await around.shell.run(`${around.inside(check.peer)} timeout 300 bash -c ${quote(command())}`));
    outputs.set(check.probe, answer);
    if (check.probe?.builtin && answer.status === 127) throw new Unsupported(answer.stdout);
    const clients = check.key === 'dhcp-client' && check.link ? await clientOf(check.link, around) : {};
    const beside = checks.filter(({ peer }) => peer === check.peer);
    const { holds, actual } = check.test({ state, answer, clients, beside });
    return { check, passed: holds === !check.absent, actual };
  };
  const answers: Answer[] = [];
  for (const check of checks)
    answers.push(
      await answerTo(check).catch((error) => ({ check, passed: undefined, why: error.message, actual: [] })),
    );
  return answers;
}
