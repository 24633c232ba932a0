// Joins the command and its libraries into one file, since Node takes longer to find their hundreds of files than to run them.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { build, type Plugin } from 'rolldown';
import { BUNDLE, packageRoot } from '../harness/support/host/paths.ts';
import { unique } from '../harness/support/text.ts';

/** They are large, and few runs need them. */
const LEFT_OUT = /^(testcontainers|zx|fast-check)(\/|$)/;

const WRAPPER = '\0on-demand:';

/** An external module would be loaded at the top of the bundle. Behind a wrapper, it is loaded with whatever imports it. */
const onDemand: Plugin = {
  name: 'on-demand',
  resolveId(id, importer, { kind }) {
    if (!isBuiltin(id) && !LEFT_OUT.test(id)) return undefined;
    return importer?.startsWith(WRAPPER) || kind === 'require-call' ? { id, external: true } : `${WRAPPER}${id}.cjs`;
  },
  load: (id) =>
    id.startsWith(WRAPPER) ? `module.exports = require('${id.slice(WRAPPER.length, -'.cjs'.length)}');` : undefined,
};

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file to go with the bundle`);
  return `== ${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

const licences: Plugin = {
  name: 'licences',
  generateBundle(_options, files) {
    const modules = Object.values(files).flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
    const packages = unique(modules.flatMap((id) => /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? []));
    this.emitFile({ type: 'asset', fileName: 'LICENSES', source: packages.sort().map(noticeOf).join('\n') });
  },
};

await build({
  input: join(packageRoot, 'dist/harness/cli/main.js'),
  cwd: packageRoot,
  platform: 'node',
  plugins: [onDemand, licences],
  output: { file: BUNDLE, format: 'cjs', strict: true, codeSplitting: false, comments: false, charset: 'ascii' },
});
