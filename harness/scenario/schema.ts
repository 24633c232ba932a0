import { z } from 'zod';
import { expectSchema } from '../expect/blocks.ts';
import { choice, filled, flag, mapping, nicName, oneOrMore, parsed, timeUpTo } from '../format/fields.ts';
import { LIMITS } from '../format/limits.ts';
import { scopeFields, systemdRange } from '../format/scope.ts';
import { mac } from '../state/values.ts';
import { fileSchema } from './files.ts';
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

const link = mapping({
  mac: nicMac.optional(),
  carrier: flag.optional().describe('Default: true'),
  peer: peerSchema.optional(),
  wire: nicName.optional().describe("Links and hosts on one wire share a switch. Default: the link's name"),
  nic: choice(['veth', 'virtio']).optional().describe('Default: veth, unless the files need a real NIC'),
});

const host = peerSchema
  .safeExtend({
    wires: oneOrMore(nicName).describe('It has a link on each, of that name. Servers and addresses are on the first'),
  })
  .describe('Another machine');

const ipLines = oneOrMore(filled).optional();

const links = z.union([z.array(nicName), z.record(nicName, link.nullable()), nicName]);

const input = z.union([z.string(), z.record(z.string(), z.unknown())]);

const render = mapping({
  with: oneOrMore(filled).describe(
    'cloud-init, cloud-init-netplan, netplan, kernel-command-line, or a name given by --renderer',
  ),
  input: z.union([z.array(input).min(1), input]).describe('Inline YAML, text, {from: PATH}, or a list of those'),
  image: filled.optional().describe("Whose renderer to use: an image's name or systemd version. Default: the newest"),
});

const step = z.union([
  choice(['reload', 'restart', 'stop', 'start']),
  mapping({
    upgrade: filled.optional().describe("Restarts networkd as another image's: its name or systemd version"),
    reconfigure: oneOrMore(filled).optional(),
    files: z.record(z.string(), fileSchema.nullable()).optional().describe('null removes a file'),
    link: z.record(z.string(), choice(['up', 'down'])).optional(),
    carrier: z.record(nicName, flag).optional(),
    'add-link': links.optional(),
    'remove-link': oneOrMore(nicName).optional().describe('Takes NICs out, with their peers'),
    rename: z.record(nicName, nicName).optional().describe('From the old name to the new'),
    renew: oneOrMore(filled).optional().describe("Renews a link's DHCPv4 lease"),
    add: mapping({ addresses: ipLines, routes: ipLines, rules: ipLines })
      .optional()
      .describe('Entries that another program makes, in the words of ip'),
    run: filled.optional().describe('A bash command, run in the sandbox'),
    peer: z.record(nicName, peerSchema.nullable()).optional().describe('Replaces the peer; null removes it'),
    wait: timeUpTo(LIMITS.waitMs, '7d').optional(),
    expect: expectSchema.optional(),
  }).refine((value) => Object.keys(value).length === 1, 'a step does one thing: start each with its own "-"'),
]);

const steps = z.array(step).max(LIMITS.steps, `over the limit of ${LIMITS.steps} steps`);

export const scenarioSchema = mapping({
  name: filled.optional().describe("Default: the file's name"),
  description: filled.optional(),
  source: filled.optional().describe('A link to a report'),
  systemd: systemdRange.optional(),
  backend: choice(BACKEND_NAMES).optional().describe('The least backend that will do'),
  links: links.optional().describe("The machine's NICs. Default: eth0"),
  hosts: z.record(nicName, host).optional().describe('Other machines, by name'),
  files: z
    .record(z.string(), fileSchema)
    .optional()
    .describe('By name under /etc/systemd/network, or by absolute path'),
  render: render.optional(),
  before: steps.optional().describe('Steps to take before networkd first starts'),
  expect: expectSchema.optional(),
  steps: steps.optional(),
  'known-failure': oneOrMore(mapping({ ...scopeFields, reason: filled }))
    .optional()
    .describe('Where the expectations must fail'),
  timeout: timeUpTo(LIMITS.timeoutMs, '1h')
    .optional()
    .describe('How long a daemon may stay at work, or a command run. Default: 30s'),
}).meta({ title: 'netproof scenario' });

/** A scenario as it is written. */
export type ScenarioSpec = z.input<typeof scenarioSchema>;
export type ScenarioData = z.output<typeof scenarioSchema>;
export type StepSpec = z.input<typeof step>;
export type StepData = z.output<typeof step>;
export type LinksData = z.output<typeof links>;

export const jsonSchema = (): object =>
  z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7', reused: 'ref' });
