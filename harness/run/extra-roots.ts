import { findImage, type Root, serversRoot } from '../sandbox/image/image.ts';
import type { Need } from '../sandbox/sandbox.ts';
import { type Roots, rootAskedBy } from '../sandbox/sandbox.ts';
import { lookUp } from '../support/text.ts';

/** Root file systems that are no image of systemd. */
const SPECIAL: Record<string, () => Promise<Root>> = { servers: serversRoot };

/** The further root file systems that the needs ask for, built first if they are new. */
export async function rootsFor(needs: Need[]): Promise<Roots> {
  const roots: Roots = new Map();
  for (const name of needs.flatMap((need) => rootAskedBy(need) ?? []))
    roots.set(name, await (lookUp(SPECIAL, name)?.() ?? findImage(name).root()));
  return roots;
}
