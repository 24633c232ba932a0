import { guestFile } from '../../support/host/paths.ts';
import type { Packaged } from './renderer.ts';

export const kernelCommandLine: Packaged = {
  uses: [],
  manyInputs: false,
  partOfSystemd: true,
  driver: () => guestFile('renderers/kernel-command-line.py'),
};
