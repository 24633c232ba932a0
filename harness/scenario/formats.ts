import type { Json } from '../kernel/grammar.ts';

/** The formats of a network config that are written in YAML or JSON. `disabled` switches cloud-init's networking off. */
export type Format = 'version 1' | 'version 2' | 'openstack' | 'disabled';

/** Whether a config stands under `network:`, as netplan requires and cloud-init allows. */
export const isWrapped = (data: unknown): boolean => Boolean(Object(data).network);

/** The one place that tells the formats apart. netplan does not insist on `version`. */
export function formatOf(data: unknown): Format | undefined {
  const network: Json = Object(Object(data).network ?? data);
  if (network.config === 'disabled') return 'disabled';
  if (network.version !== undefined) return Number(network.version) === 1 ? 'version 1' : 'version 2';
  if (isWrapped(data)) return network.config ? 'version 1' : 'version 2';
  return Array.isArray(network.links) && (network.networks || network.services) ? 'openstack' : undefined;
}

export const hasCloudConfigHeader = (text: string): boolean => /^\s*(## *template:.*\n)?#cloud-config/i.test(text);

export const isScenarioData = (data: unknown): boolean =>
  ['expect', 'files', 'render', 'steps'].some((key) => key in Object(data));

/** It may lack its `version`, or be user-data. */
export const isConfigurationData = (data: unknown): boolean =>
  !isScenarioData(data) &&
  (formatOf(data) !== undefined || ['ethernets', 'config', 'write_files'].some((key) => key in Object(data)));
