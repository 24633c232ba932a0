import { posix } from 'node:path';
import { words } from '../../support/text.ts';
import { isKind } from '../kernel-features.ts';
import { usesOfLinkNames } from './link-names.ts';
import { EXPANDED, type SimpleCommand, simpleCommandsOf } from './shell.ts';
import { useOfSysctl } from './sysctls.ts';
import { kindsIn, type Use } from './use.ts';

export const COMMANDS = kindsIn({
  'program ': `: [ [[ test true false exit for echo printf sleep timeout kill cat grep head tail wc sort cut tr sed ls
    base64 mkdir touch cp mv rm chmod ping wg`,
  'program ip ': 'address route rule neighbour nexthop link',
  'program bridge ': 'fdb vlan mdb link',
  'program tc ': 'qdisc class',
  'program networkctl ': '--version list status lldp reload reconfigure renew up down delete',
  'reading /sys/class/net/*/': 'mtu address carrier operstate',
  'reading ': '/proc/net/dev_snmp6',
  'path ': '/dev/null /dev/udp /tmp /run/* /etc/systemd/network /run/systemd/network',
});

/** bash has these itself, so it is no sign that the image has no file of that name. */
const OF_BASH = words(`. alias bg bind break builtin caller case cd command compgen complete compopt continue coproc
  declare dirs disown enable eval exec export fc fg function getopts hash help history jobs let local logout mapfile popd
  pushd pwd read readarray readonly return select set shift shopt source suspend time times trap type typeset ulimit umask
  unalias unset wait`);

/** `ip` takes any beginning of an object's name, and tries them in this order. */
const IP_OBJECTS = words('address route rule neighbour neighbor nexthop link');

/** Any other option may take a value, or print what a user namespace hides, as `-details` does. */
const PLAIN_OPTION = /^--?([46]|o|oneline|br|brief|j|json|p|pretty|no-legend|no-pager)$/;

/** The program, with its first argument where that selects what it does. */
function nameOf([program = '', ...rest]: string[]): string {
  // With an option, the program that it runs is not its second argument.
  if (program === 'timeout' && rest[0]?.startsWith('-')) return `timeout ${rest[0]}`;
  if (!/^(ip|bridge|tc|networkctl)$/.test(program)) return program;
  const first = rest.find((word) => !PLAIN_OPTION.test(word)) ?? 'list';
  const object = program === 'ip' && IP_OBJECTS.find((name) => name.startsWith(first))?.replace('bor', 'bour');
  return `${program} ${object || first}`;
}

function usesOfProgram(command: string[]): Use[] {
  const [program, ...rest] = command;
  if (program === undefined) return [];
  const name = nameOf(command);
  const couldBeMissing = /^\w[\w.-]*$/.test(program) && !OF_BASH.includes(program);
  const use: Use = {
    kind: `program ${name}`,
    name: name.includes(EXPANDED) ? 'a program that a variable or a command names' : `the program "${name}"`,
    otherwise: 'units',
    ...(couldBeMissing && { onlyIf: { program } }),
  };
  const type = name === 'ip link' && rest.find((_, index) => rest[index - 1] === 'type');
  const made: Use[] =
    type && isKind(type) ? [{ kind: `netdev [NetDev] Kind=${type}`, name: `a ${type} link`, otherwise: 'units' }] : [];
  return [use, ...made, ...(program === 'timeout' ? usesOfProgram(rest.slice(1)) : [])];
}

/** Commands start in `/`, so a path need not begin with a slash. A pattern such as `/eth0/d` is none. */
const PATH =
  /(?<=^|[=,{])(~.*|[./]+$|[./]*\/[*?[{\0].*|[./]*(bin|boot|dev|etc|home|lib\w*|mnt|opt|proc|root|run|sbin|srv|sys|tmp|usr|var)\/.*|\/(dev|etc|home|proc|root|run|sys|tmp|usr|var)$)/s;

const PLAIN_PATH = /^(\/dev\/null$|\/dev\/udp(?=\/)|\/tmp(?=$|\/)|\/(etc|run)\/systemd\/network(?=$|\/))/;

const SCRATCH_FILE = /^\/run\/(?!(systemd|udev|dbus|credentials|log|lock|user|netproof)$)[\w.-]+$/;

/** A container has processes of its own, but shares the rest with the host. */
const OF_THE_KERNEL = /^\/(sys|proc(?!\/(self|[\d[*])))\b/;

function usesOfPath(word: string, access: 'reading' | 'writing'): Use[] {
  const found = PATH.exec(word)?.[0];
  if (found === undefined) return [];
  const path = posix.resolve('/', found);
  if (path.startsWith('/proc/sys/')) return [useOfSysctl(path.slice('/proc/sys/'.length))];
  const plain = SCRATCH_FILE.test(path) ? '/run/*' : PLAIN_PATH.exec(path)?.[0];
  const general = path.replace(/(?<=^\/sys\/class\/net\/)[^/]+/, '*').replace(/(?<=^\/proc\/net\/dev_snmp6)\/.*/, '');
  return [
    {
      kind: plain ? `path ${plain}` : `${access} ${general}`,
      name: `${access} ${path.replaceAll(EXPANDED, '*')}`,
      otherwise: OF_THE_KERNEL.test(path) ? 'kernel' : 'units',
    },
  ];
}

/** These change the files that their arguments name. */
const WRITERS = /^(mkdir|touch|cp|mv|rm|chmod|sed|timeout)$/;

const usesOfSimple = ({ words: command, reads, writes }: SimpleCommand): Use[] => [
  ...usesOfProgram(command),
  ...command.slice(1).flatMap((word) => usesOfPath(word, WRITERS.test(command[0] ?? '') ? 'writing' : 'reading')),
  ...reads.flatMap((word) => usesOfPath(word, 'reading')),
  ...writes.flatMap((word) => usesOfPath(word, 'writing')),
];

/** The programs, paths and names of links in a bash command. */
export function usesOfCommand(script: string): Use[] {
  const commands = simpleCommandsOf(script);
  const name = `the shell syntax of "${script.trim().split('\n')[0]?.slice(0, 60)}"`;
  return [
    ...(commands?.flatMap(usesOfSimple) ?? [{ kind: 'other syntax', name, otherwise: 'units' as const }]),
    ...usesOfLinkNames(script),
  ];
}
