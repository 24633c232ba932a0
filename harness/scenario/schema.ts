import { z } from 'zod';
import { mac } from '../kernel/values.ts';
import { LIMITS } from '../support/limits.ts';
import { scopeFields, systemdRange } from '../support/version-ranges.ts';
import { choice, filled, flag, mapping, nicName, oneOrMore, parsed, timeUpTo } from '../support/yaml/schema-fields.ts';
import { expectSchema } from './expect/registry.ts';
import { fileSchema } from './files.ts';
import { matrixSchema } from './matrix.ts';
import { peerSchema } from './peer-schema.ts';

export const BACKEND_NAMES = ['namespace', 'container', 'vm'] as const;

export type BackendName = (typeof BACKEND_NAMES)[number];

const nicMac = parsed((value) => {
  const address = mac(value);
  if (Number.parseInt(address.slice(0, 2), 16) % 2 === 1 || /^[0:]+$/.test(address)) {
    throw new Error(`no NIC can have ${value}: it is a multicast address, or all zeros`);
  }
  return address;
});

export const driverName = z.string().regex(/^\w[\w.-]{0,30}$/, 'a driver is 1 to 31 letters, digits, "_", "." or "-"');

const link = mapping({
  mac: nicMac
    .optional()
    .describe("The link's MAC, which is its permanent address too. Default: 02:00:00:00:00:01 and upwards"),
  driver: driverName.optional().describe('The driver that networkd and udev see, such as ixgbe'),
  altnames: oneOrMore(
    z.string().regex(/^\w[\w.-]{0,126}$/, 'an alternative name is 1 to 127 letters, digits, "_", "." or "-"'),
  )
    .optional()
    .describe('Alternative names, such as udev gives a NIC whose predictable name is too long'),
  carrier: flag.optional().describe('Whether the cable is plugged in at the start. Default: true'),
  peer: peerSchema.optional(),
  wire: nicName
    .optional()
    .describe(
      "The network segment that the link is on. Links and hosts on one wire share a switch. Default: the link's name",
    ),
  nic: choice(['veth', 'virtio'])
    .optional()
    .describe('The kind of NIC. virtio needs a VM. Default: veth, unless the files need a real NIC'),
});

const host = peerSchema
  .safeExtend({
    wires: oneOrMore(nicName).describe(
      'The wires that the host is on. It has a link named after each, and its servers and addresses are on the first',
    ),
  })
  .describe('Another machine on the network');

const ipLines = oneOrMore(filled).optional();

const links = z.union([z.array(nicName), z.record(nicName, link.nullable()), nicName]);

const input = z.union([z.string(), z.record(z.string(), z.unknown())]);

const inputs = z
  .union([z.array(input).min(1), input])
  .describe("The renderer's input, as inline YAML, text, `{ from: PATH }`, or for netplan a list of those");

const render = mapping({
  with: oneOrMore(filled).describe(
    'The renderer: cloud-init, cloud-init-netplan, netplan, kernel-command-line, or a name given by --renderer',
  ),
  input: inputs,
  image: filled
    .optional()
    .describe(
      'The image to take the renderer from, by name or by systemd version. Default: the newest image, but the image under test for kernel-command-line',
    ),
});

const step = z.union([
  choice(['reload', 'restart', 'stop', 'start', 'reboot']),
  mapping({
    upgrade: filled
      .optional()
      .describe('Replaces networkd with that of another image, given by name or by systemd version'),
    reconfigure: oneOrMore(filled).optional().describe('Does what `networkctl reconfigure` does for these links'),
    files: z
      .record(z.string(), fileSchema.nullable())
      .optional()
      .describe('Writes files, or removes those that are null. networkd sees the change at the next reload or restart'),
    apply: mapping({ input: inputs })
      .optional()
      .describe(
        'Gives the renderer a new `input`. Through netplan, the real `netplan apply` runs. Otherwise the files are written again, and networkd is reloaded',
      ),
    link: z
      .record(z.string(), choice(['up', 'down']))
      .optional()
      .describe('Sets links up or down, as in `{ eth0: down }`'),
    carrier: z
      .record(nicName, flag)
      .optional()
      .describe(
        'Pulls cables, as in `{ eth0: false }`, or with true plugs them in. Both ends lose their carrier, and neither is set down',
      ),
    'add-link': links.optional().describe('Adds NICs, which are written as under links'),
    'remove-link': oneOrMore(nicName)
      .optional()
      .describe('Removes NICs and their peers. One that is added again has the same MAC'),
    rename: z
      .record(nicName, nicName)
      .optional()
      .describe('Maps old names to new ones. Each link is set down, renamed, and set up again if it was up'),
    renew: oneOrMore(filled).optional().describe('Renews the DHCPv4 leases of these links, as `networkctl renew` does'),
    add: mapping({ addresses: ipLines, routes: ipLines, rules: ipLines })
      .optional()
      .describe('Adds `addresses`, `routes` or `rules` as another program would. They are written as for ip'),
    delete: mapping({ links: oneOrMore(nicName).optional(), addresses: ipLines, routes: ipLines, rules: ipLines })
      .optional()
      .describe(
        'Deletes the netdevs under `links`, or `addresses`, `routes` or `rules`, as another program would. They are written as for ip',
      ),
    run: filled.optional().describe('Runs a bash command in the sandbox. An exit status other than 0 is a failure'),
    peer: z
      .record(nicName, peerSchema.nullable())
      .optional()
      .describe(
        "Maps a link or a host to a new machine in its peer's place, or to null for none. The carrier stays, and a client keeps its old lease until it renews",
      ),
    wait: timeUpTo(LIMITS.waitMs, '7d')
      .optional()
      .describe('Lets a time such as 5s or 2h pass, so that leases and lifetimes run out'),
    expect: expectSchema.optional().describe('Checks expectations, as the expect at the top does'),
  }).refine((value) => Object.keys(value).length === 1, 'a step does one thing: start each with its own "-"'),
]);

const steps = z.array(step).max(LIMITS.steps, `over the limit of ${LIMITS.steps} steps`);

export const scenarioSchema = mapping({
  name: filled.optional().describe("The name that reports show. Default: the file's name"),
  description: filled.optional().describe('A note for the reader'),
  source: filled.optional().describe('The address of the bug report that this scenario comes from'),
  systemd: systemdRange.optional(),
  backend: choice(BACKEND_NAMES)
    .optional()
    .describe('Use at least this backend. "vm" rules out namespaces and containers'),
  matrix: matrixSchema.optional(),
  links: links.optional().describe('The NICs of the machine under test. Default: eth0'),
  hosts: z.record(nicName, host).optional().describe('Other machines on the network, by name'),
  files: z
    .record(z.string(), fileSchema)
    .optional()
    .describe('The files that networkd and udev read. A relative name goes under /etc/systemd/network'),
  render: render.optional().describe('The input for a renderer, which then writes the files'),
  before: steps.optional().describe('Steps to take before networkd first starts'),
  expect: expectSchema.optional().describe('What must be true once networkd has started and the network has settled'),
  steps: steps.optional().describe('The steps to take after the first expect. The network settles after each'),
  'known-failure': oneOrMore(mapping({ ...scopeFields, reason: filled.describe('What goes wrong there') }))
    .optional()
    .describe('The versions of systemd or of a renderer on which an expectation or a link must fail'),
  timeout: timeUpTo(LIMITS.timeoutMs, '1h')
    .optional()
    .describe('How long a daemon may stay busy, or a command may run. Default: 30s'),
}).meta({ title: 'netproof scenario' });

/** A scenario as it is written. */
export type ScenarioSpec = z.input<typeof scenarioSchema>;
export type ScenarioData = z.output<typeof scenarioSchema>;
export type StepSpec = z.input<typeof step>;
export type StepData = z.output<typeof step>;
export type LinksData = z.output<typeof links>;

export const jsonSchema = (): object =>
  z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7', reused: 'ref' });
