import type { Use } from './use.ts';

/**
 * systemd ships files for links of these names, which ask whether the machine is a container or the link a veth.
 * A fast sandbox answers yes to both.
 */
const OF_CONTAINERS = /(?<![\w./!-])(host0|(ve|vb|vz|vt|ns)-[\w.-]+)(?![\w.*?[-])/g;

export const containerNamesIn = (text: string): string[] => text.match(OF_CONTAINERS) ?? [];

export const usesOfLinkNames = (text: string): Use[] =>
  containerNamesIn(text).map((name) => ({
    kind: `link named ${name}`,
    name: `the name ${name}, which systemd's files for containers match,`,
    otherwise: 'kernel',
  }));
