import { availableParallelism } from 'node:os';
import type { Image } from '../sandbox/image/image.ts';
import { endUnused, startAhead } from '../sandbox/namespace/ahead.ts';
import type { Run } from './cases.ts';

export interface HeadStart extends AsyncDisposable {
  /** Tells of the image of a case that will soon be run. */
  expect(image: Image): void;
}

/**
 * Has sandboxes start before their cases ask for them. The first starts while the input is read and the image is
 * checked. Later ones start only where the jobs leave a core free.
 */
export function headStart({ options: { backend = 'auto' }, images: [first] }: Run, jobs: number): HeadStart {
  let isOn = backend === 'auto' || backend === 'namespace';
  const start = (image: Image | undefined) => {
    const root = isOn && image?.likelyRoot();
    if (root) startAhead(root, jobs);
  };
  start(first);
  return {
    // The running case sends its next request before that.
    expect: (image) => void (jobs < availableParallelism() && setImmediate(start, image)),
    async [Symbol.asyncDispose]() {
      isOn = false;
      await endUnused();
    },
  };
}
