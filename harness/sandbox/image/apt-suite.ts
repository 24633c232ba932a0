import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { AptSource } from '../../../images/apt.ts';
import { OTHERS } from '../../../images/releases.ts';
import { InputError } from '../../support/errors.ts';
import { unique } from '../../support/text.ts';
import { givenMirrors } from './mirrors.ts';

/** What `images add` is told of an apt suite. */
export interface SuiteOptions {
  suite: string[];
  components?: string[] | undefined;
  keyring?: string | undefined;
  packageVersion?: string | undefined;
}

/** Such a suite holds only what has changed, so it needs the one that it is named after. */
const PARTIAL = /-(backports(-sloppy)?|proposed-updates|proposed|updates|security)$/;

function requireWords(option: string, values: string[] = []): void {
  const bad = values.find((value) => !/^[a-z\d][\w.+~-]*$/i.test(value));
  if (bad !== undefined) throw new InputError(`${option} takes letters, digits and ".+~_-", and not "${bad}"`);
}

/** The source that the options describe. What they leave open of an Ubuntu release is as in our own image of it. */
export function sourceOf({ suite: given, components, keyring, packageVersion }: SuiteOptions): AptSource {
  requireWords('--suite', given);
  requireWords('--components', components);
  requireWords('--package-version', packageVersion === undefined ? [] : [packageVersion]);
  if (keyring !== undefined && !existsSync(keyring)) throw new InputError(`--keyring ${keyring}: no such file`);
  const suite = given[0]?.replace(PARTIAL, '') ?? '';
  const known = OTHERS.find(({ source }) => source.mirror && source.suite === suite)?.source;
  const more = unique([...(known?.more ?? []), ...given]).filter((each) => each !== suite);
  const mirrors = givenMirrors();
  return {
    ...known,
    suite,
    more,
    components: components ?? known?.components,
    keyring: keyring ? resolve(keyring) : known?.keyring,
    pinned: packageVersion,
    chosen: Object.fromEntries(
      [suite, ...more].flatMap((each) => {
        const mirror = mirrors[each] ?? (each === suite ? mirrors[''] : undefined);
        return mirror ? [[each, mirror]] : [];
      }),
    ),
  };
}
