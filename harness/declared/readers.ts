import type { RenderInput } from '../scenario/scenario.ts';
import { openStack, version1, version2 } from './inputs/formats.ts';
import type { InputReader } from './ledger.ts';

/** Each format of a renderer's input, with what tells it from the others. The first that fits reads the input. */
export const READERS: { fits(renderer: string, inputs: RenderInput[]): boolean; read: InputReader }[] = [
  version1,
  openStack,
  version2,
];
