import type { RenderInput } from '../scenario/scenario.ts';
import { openStack, version1, version2 } from './inputs/formats.ts';
import { readKernelCommandLine } from './inputs/kernel-command-line.ts';
import type { InputReader } from './ledger.ts';

/** Each format of a renderer's input, with what tells it from the others. The first that fits reads the input. */
export const READERS: { fits(renderer: string, inputs: RenderInput[]): boolean; read: InputReader }[] = [
  { fits: (renderer) => renderer === 'kernel-command-line', read: readKernelCommandLine },
  version1,
  openStack,
  version2,
];
