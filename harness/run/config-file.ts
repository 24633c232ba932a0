import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { codeNamed } from '../config/declare/codes.ts';
import { decode, readBytes } from '../scenario/encoding.ts';
import { BACKEND_NAMES } from '../scenario/schema.ts';
import { toList } from '../support/text.ts';
import { choice, filled, flag, mapping, oneOrMore } from '../support/yaml/schema-fields.ts';
import { validate } from '../support/yaml/validate.ts';
import { YamlFile } from '../support/yaml/yaml-file.ts';

export const REPORTER_NAMES = ['pretty', 'json', 'junit', 'github', 'html'] as const;

const schema = mapping({
  systemd: oneOrMore(filled).optional(),
  backend: choice(['auto', ...BACKEND_NAMES]).optional(),
  realtime: flag.optional(),
  jobs: z.int().min(1).max(1024).optional(),
  reporter: oneOrMore(choice(REPORTER_NAMES)).optional(),
  output: filled.optional(),
  strict: flag.optional(),
  allow: oneOrMore(filled).optional(),
  verbose: flag.optional(),
  mirror: oneOrMore(filled).optional(),
  renderer: z.record(z.string(), filled).optional(),
  'renderer-source': z.record(z.string(), filled).optional(),
  'renderer-image': filled.optional(),
});

export const CONFIG_KEYS = Object.keys(schema.shape);

/** The config file has the command line's options, under the same names. */
export function readConfig(named?: string, folder = '.') {
  const file =
    named ??
    ['yaml', 'yml'].map((ending) => join(folder, `netproof.config.${ending}`)).find((path) => existsSync(path));
  const source = file === undefined ? undefined : new YamlFile(decode(readBytes(file), file).text, file);
  const {
    'renderer-source': sources,
    'renderer-image': rendererImage,
    ...rest
  } = source?.data ? validate(schema, source) : schema.parse({});
  for (const [index, name] of (rest.allow ?? []).entries()) codeNamed(name, source?.place(['allow', index]));
  const beside = ([name, path]: [string, string]): [string, string] => [
    name,
    isAbsolute(path) ? path : join(dirname(file ?? '.'), path),
  ];
  return { ...rest, rendererImage, rendererSource: sources && Object.fromEntries(Object.entries(sources).map(beside)) };
}

export type Config = ReturnType<typeof readConfig>;

/** `given` over the config file. Renderers and accepted codes add up. Mirrors go to the environment, where image builds look for them. */
export function withConfig<Given extends object>(
  config: Config,
  given: Given &
    Partial<Pick<Config, 'renderer' | 'rendererSource' | 'allow'>> & { mirror?: string | string[] | undefined },
): Config & Given {
  const defined = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Given;
  const mirror = given.mirror ?? process.env.NETPROOF_MIRROR ?? config.mirror;
  if (mirror) process.env.NETPROOF_MIRROR = toList(mirror).join('\n');
  return {
    ...config,
    ...defined,
    allow: [...(config.allow ?? []), ...(given.allow ?? [])],
    renderer: { ...config.renderer, ...given.renderer },
    rendererSource: { ...config.rendererSource, ...given.rendererSource },
  };
}
