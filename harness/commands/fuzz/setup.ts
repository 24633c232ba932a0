import { Run } from '../../run/cases.ts';
import { defaultJobs } from '../../run/pool.ts';
import { InputError } from '../../support/errors.ts';
import { lookUp, unique } from '../../support/text.ts';
import { formatsOf } from './formats/detect.ts';
import { specOf } from './formats/spec.ts';
import { type Format, INPUT_FORMATS } from './grammar.ts';
import type { FuzzOptions } from './options.ts';
import { RendererOracle } from './renderer-oracle.ts';
import { parseTraits } from './traits.ts';
import type { FuzzSetup } from './triage.ts';
import { VersionOracle } from './version-oracle.ts';

/** What a run works with. It throws whatever would keep every input from running. */
export async function setupOf(options: FuzzOptions): Promise<FuzzSetup> {
  const { with: renderer, format: asked, out = 'netproof-findings', jobs = defaultJobs(), backend, signal } = options;
  const run = new Run({ ...options, keepRenderings: false });
  if (options.histories && run.images.length > 1) throw new InputError('--histories runs on one version of systemd');
  if (!renderer && ((run.images.length < 2 && !options.histories) || asked))
    throw new InputError(
      'name a renderer with --with, or two versions to compare, as in --systemd 252,257, or ask for --histories',
    );
  const unknown = asked?.find((format) => !INPUT_FORMATS.includes(format));
  if (unknown !== undefined) throw new InputError(`no format "${unknown}"; there are ${INPUT_FORMATS.join(', ')}`);
  if (renderer) run.renderers.check({ with: [renderer], inputs: [] });
  const oracle = renderer ? new RendererOracle(run) : new VersionOracle(run);
  const isOwn = Boolean(renderer && lookUp(options.renderer ?? {}, renderer));
  const formats: Format[] = renderer ? unique(asked ?? (await formatsOf(renderer, isOwn, oracle))) : ['networkd'];
  for (const format of formats) await oracle.judge(specOf({ format, traits: parseTraits('link(address)') }, renderer));
  const capabilities = {
    vm: backend !== 'namespace' && backend !== 'container',
    systemd: Math.min(...run.images.map(({ version }) => version)),
  };
  return { run, oracle, renderer, formats, capabilities, out, jobs, signal };
}
