import type { Json } from '../../kernel/grammar.ts';
import { isMac, mac } from '../../kernel/values.ts';

/** What one file, or one entry of a renderer's input, says of the NIC that it is for. */
export interface NicMatch {
  /** A name or a glob. */
  name?: string | undefined;
  mac?: string | undefined;
  /** A name that it must not have to begin with, since it is to be given that. */
  becomes?: string | undefined;
  drivers?: string[] | undefined;
  wireless?: boolean | undefined;
  because: string;
}

export type Service = 'dhcp4' | 'dhcp6' | 'ra';

/** A link that the configuration speaks of. */
export interface PlannedLink {
  /** What other links call it. */
  id: string;
  /** Its name on the machine, if that is not its id. */
  name?: string | undefined;
  /** Of a NIC. */
  nicMatch?: NicMatch | undefined;
  /** The ids of its ports, or of its parent. */
  lower?: string[] | undefined;
  isBond?: boolean | undefined;
  vlan?: number | undefined;
  asks?: Service[] | undefined;
  addresses?: string[] | undefined;
  /** Those that are not declared to be on the link. */
  gateways?: string[] | undefined;
}

export const asMac = (value: unknown): string | undefined => (isMac(String(value)) ? mac(String(value)) : undefined);

export const asText = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);

export const textsIn = (value: unknown): string[] => [value].flat().flatMap((each) => asText(each) ?? []);

export const mappingsIn = (value: unknown): Json[] =>
  [value].flat().filter((each): each is Json => typeof each === 'object' && each !== null);

export const isOn = (value: unknown): boolean => /^(1|y(es)?|t(rue)?|on)$/i.test(String(value));

export const servicesOf = (wanted: Partial<Record<Service, boolean>>): Service[] =>
  (['dhcp4', 'dhcp6', 'ra'] as const).filter((service) => wanted[service]);
