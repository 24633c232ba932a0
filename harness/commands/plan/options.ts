import type { CheckOptions } from '../check/check.ts';

export const METHODS = ['reload', 'restart', 'netplan-apply'] as const;

export interface PlanOptions extends Omit<CheckOptions, 'firstBoot' | 'changed'> {
  /** Default: `netplan-apply` for input that goes through netplan, and otherwise `reload`. */
  by?: (typeof METHODS)[number] | undefined;
  /** A revision of git that the old configuration is taken from. Each path is then a new one. */
  base?: string | undefined;
  /** The image whose networkd takes the place of the running one. */
  upgradeTo?: string | number | undefined;
  /** The addresses of hosts that must go on reaching the machine. */
  keepReachable?: string[] | undefined;
  /** The file to keep the change in, as a scenario. */
  save?: string | undefined;
  /** Lets `save` overwrite a file. */
  force?: boolean | undefined;
}
