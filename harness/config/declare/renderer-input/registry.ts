import type { RenderInput } from '../../../scenario/scenario.ts';
import type { InputReader } from '../collector.ts';
import { openStack, version1, version2 } from './formats.ts';
import { readKernelCommandLine } from './kernel-command-line.ts';

/** Each format of a renderer's input, with what tells it from the others. The first that fits reads the input. */
export const READERS: { fits(renderer: string, inputs: RenderInput[]): boolean; read: InputReader }[] = [
  { fits: (renderer) => renderer === 'kernel-command-line', read: readKernelCommandLine },
  version1,
  openStack,
  version2,
];
