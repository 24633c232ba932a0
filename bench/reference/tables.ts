import { readLinks } from '../../harness/kernel/links.ts';
import { readStatus } from '../../harness/kernel/networkd/link-status.ts';
import type { State } from '../../harness/kernel/state.ts';
import { TABLE_NAMES, type TableName, tables } from '../../harness/kernel/tables/registry.ts';
import { quote, type Shell } from './shell.ts';

const [MARK, FAILED] = ['-- next --', '-- failed --'];

/** The files stay when networkd stops, and then no longer count. */
const STATE_FILES = `for name in /proc/[0-9]*/comm; do
  [[ $(<$name) =~ ^(systemd-network|ld-linux) && \${name%comm}ns/net -ef /proc/self/ns/net ]] || continue
  read -rd '' -a words < <(tr '\\0' ' ' <\${name%comm}cmdline)
  [[ \${words[-1]} == */systemd-networkd ]] || continue
  for file in /run/systemd/netif/links/[0-9]*; do
    echo "link \${file##*/}"; cat $file \${file/links/leases}
  done
  break
done 2>/dev/null`;

const CLASSES = `for link in /sys/class/net/*/; do
  link=\${link%/}; link=\${link##*/}
  tc -details -raw class show dev $link | while read -r class kind id rest; do echo "$class $kind $id dev $link $rest"; done
done`;

function commandFor(command: string): string {
  if (command === 'tc class show') return CLASSES;
  const detailed = command.replace(/^\w+/, (tool) => (tool === 'tc' ? 'tc -details -raw' : `${tool} -json -details`));
  // A kernel that was built without a table refuses to list it.
  return `${detailed} || echo ${FAILED}`;
}

/** The kernel's tables and networkd's state files, with no events and no log. Tables that are not named stay empty. */
export async function readTables(
  shell: Shell,
  inside: string,
  names: readonly TableName[] = TABLE_NAMES,
): Promise<State> {
  const dumps = names.flatMap((name) => tables[name].dumps.map((dump) => ({ name, ...dump })));
  const script = [
    STATE_FILES,
    ...[{ command: 'ip link show' }, ...dumps].map(({ command }) => commandFor(command)),
  ].join(`\necho; echo ${MARK}\n`);
  const { stdout } = await shell.run(inside ? `${inside} bash -c ${quote(script)}` : script);
  const [files = '', linkDump = '', ...outputs] = stdout.split(MARK).map((part) => (part.includes(FAILED) ? '' : part));
  const links = readLinks(linkDump);
  const statuses = new Map(files.split(/^link /m).map((text) => [Number.parseInt(text, 10), text]));
  const entriesOf = (table: TableName) =>
    dumps
      .flatMap(({ name, family }, index) => (name === table ? tables[name].read(outputs[index] ?? '', family) : []))
      .map((entry) => {
        const link = links.find(({ ifname }) => ifname === entry.dev);
        return (link && tables[table].complete?.(entry, link)) ?? entry;
      });
  return {
    ...(Object.fromEntries(TABLE_NAMES.map((name) => [name, entriesOf(name)])) as Pick<State, TableName>),
    links,
    networkd: Object.fromEntries(
      links.flatMap(({ ifindex, ifname }) => {
        const text = statuses.get(ifindex);
        return text ? [[ifname, readStatus(text)]] : [];
      }),
    ),
    log: [],
    events: [],
  };
}
