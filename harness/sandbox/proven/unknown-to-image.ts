import { readFile } from 'node:fs/promises';
import { memo } from '../../support/host/processes.ts';
import type { Root } from '../image/image.ts';
import { findProgram } from '../image/inspect.ts';
import type { Need } from '../sandbox.ts';

/** A program with none of these keeps its keys elsewhere, as a script that wraps it does. */
const SURE_KEYS = ['Match.MACAddress', 'Resolve.DNS'];

const binaries = memo<Buffer>(8);

/** systemd's parsers hold each key that they know as the string "Section.Key". */
async function has(root: Root, { program, knows }: NonNullable<Need['onlyIf']>): Promise<boolean> {
  const path = findProgram(root.path, program);
  if (!path || knows === undefined) return path !== undefined;
  const binary = await binaries(`${root.id} ${program}`, () => readFile(path));
  const holds = (key: string) => binary.includes(`${key}\0`);
  return holds(knows) || !SURE_KEYS.some(holds);
}

/** A key that no root's program knows is ignored on every backend, and a program that none has is missing on each. */
export async function withoutUnknown(needs: Need[], roots: () => Promise<Root[]>): Promise<Need[]> {
  if (!needs.some(({ onlyIf }) => onlyIf)) return needs;
  const all = await roots();
  const kept: Need[] = [];
  const asked = new Set<string>();
  for (const need of needs) {
    const { what, onlyIf } = need;
    const question = JSON.stringify([what, onlyIf]);
    if (asked.has(question) || kept.some((other) => other.what === what)) continue;
    asked.add(question);
    if (!onlyIf || (await Promise.all(all.map((root) => has(root, onlyIf)))).includes(true)) kept.push(need);
  }
  return kept;
}
