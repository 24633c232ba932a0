import { exists, NO_NIC, type Reading } from '../device.ts';
import type { Definition } from './definitions.ts';
import { isPhysical } from './definitions.ts';

function fitsGlob(glob: string, name: string): boolean {
  const pattern = glob.replace(/\[!?[\w-]+\]|\*+|\W/g, (part) => {
    if (part.startsWith('*')) return '.*';
    if (part.length > 1) return part.replace('!', '^');
    return part === '?' ? '.' : `\\${part}`;
  });
  try {
    return new RegExp(`^${pattern}$`).test(name);
  } catch {
    return false;
  }
}

function matching({ id, entry }: Definition, reading: Reading): string[] {
  const { nics } = reading.context;
  const match = entry.get('match');
  if (!match) return exists(reading, id) ? [id] : nics.filter(({ name }) => name === id).map(({ link }) => link);
  if (match.get('driver')) return [];
  const [glob = '*', mac] = [match.text('name'), match.text('macaddress')?.toLowerCase()];
  const loopback = { name: 'lo', link: 'lo', mac: '' };
  return [...nics, ...(glob === 'lo' ? [loopback] : [])]
    .filter((nic) => !mac || nic.mac.toLowerCase() === mac)
    .filter(({ name, link }) => fitsGlob(glob, link) || (entry.get('set-name') && fitsGlob(glob, name)))
    .map(({ link }) => link);
}

/** The links that each id stands for. networkd gives a NIC only the first file that matches it, in the order of the ids. */
export function resolveIds(definitions: Definition[], reading: Reading): Map<string, string[]> {
  const links = new Map<string, string[]>();
  const taken = new Set<string>();
  for (const definition of definitions.toSorted((a, b) => (`${a.id}.network` < `${b.id}.network` ? -1 : 1))) {
    const { id, type, entry } = definition;
    const met = isPhysical(type) ? matching(definition, reading) : [id];
    const free = met.filter((link) => !isPhysical(type) || !taken.has(link));
    for (const link of free) taken.add(link);
    links.set(id, free);
    if (free.length > 0) continue;
    if (met.length > 0 && !entry.get('match'))
      entry.blame('unused', 'never takes effect: another definition matches that NIC first');
    else if (met.length > 0) entry.skip(`another definition matches ${met.join(' and ')} first`);
    else entry.skip(entry.get('match')?.get('driver') ? "a sandbox's NICs do not have a real driver" : NO_NIC);
  }
  return links;
}
