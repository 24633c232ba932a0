import { renderersRoot } from '../config/render/renderer.ts';
import { findImage, type Root, serversRoot } from '../sandbox/image/image.ts';
import type { Need } from '../sandbox/sandbox.ts';
import { type Roots, rootAskedBy } from '../sandbox/sandbox.ts';

function rootNamed(name: string): Promise<Root> {
  if (name === 'servers') return serversRoot();
  const image = name.slice(0, name.lastIndexOf('-'));
  return name === renderersRoot(image) ? findImage(image).renderers() : findImage(name).root();
}

/** The further root file systems that the needs ask for, built first if they are new. */
export async function rootsFor(needs: Need[]): Promise<Roots> {
  const roots: Roots = new Map();
  for (const name of needs.flatMap((need) => rootAskedBy(need) ?? [])) roots.set(name, await rootNamed(name));
  return roots;
}
