import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import type { Mirrors } from '../../../images/apt.ts';
import type { Recipe } from '../../../images/recipe.ts';
import { UBUNTU_KEYRING, ubuntuKeysRecipe } from '../../../images/ubuntu.ts';
import { BuildError, MachineError, messageOf } from '../../support/errors.ts';
import { DEBIAN_KEYRING, type HostTool, requireTools } from '../../support/host/packages.ts';
import { isRoot, readIfPresent } from '../../support/host/paths.ts';
import { memo, progress, runTool } from '../../support/host/processes.ts';
import { hasStatusLine, status } from '../../support/host/status-line.ts';
import { scratch } from '../../support/host/temporary-folders.ts';
import { requireUserNamespaces, UNPRIVILEGED_ID } from '../../support/host/user-namespaces.ts';
import { type CacheEntry, cached, digest, entryFolder } from './cache.ts';
import { archiveFor, explainBuild, givenMirrors } from './mirrors.ts';

const aptTrustsDebian = () => {
  const keys = '/etc/apt/trusted.gpg.d';
  return existsSync(keys) && readdirSync(keys).some((name) => name.startsWith('debian-archive-'));
};

/** Where the host's apt lacks Debian's keys, as on Ubuntu, mmdebstrap finds them with gpg. */
export const buildTools = (): HostTool[] => [
  'mmdebstrap',
  DEBIAN_KEYRING,
  'xz',
  ...(aptTrustsDebian() ? [] : (['gpg'] as const)),
  ...(isRoot() ? [] : (['newuidmap'] as const)),
];

/** Without root, packages are installed in a user namespace, which needs a range of ids for their accounts. */
export async function requireBuilder(): Promise<void> {
  requireTools(buildTools(), 'building an image');
  if (isRoot()) return;
  await requireUserNamespaces();
  const { username, uid } = userInfo();
  const owners = (readIfPresent('/etc/subuid') ?? '').split('\n').map((line) => line.split(':')[0]);
  if (owners.includes(username) || owners.includes(String(uid))) return;
  const range = '1000000-1065535';
  throw new MachineError(
    `building an image needs subordinate ids. To get them: sudo usermod --add-subuids ${range} --add-subgids ${range} ${username}`,
  );
}

/** Lets a sandbox read all of a root file system and lay an overlay on it, which needs it to own the folders. */
export async function makeUsableInSandbox(folder: string): Promise<void> {
  await runTool(['chmod', '-R', 'u+rwX,go+rX,ug-s', folder]);
  if (isRoot()) await runTool(['chown', '-hR', `${UNPRIVILEGED_ID}:${UNPRIVILEGED_ID}`, folder]);
}

export const recipeFolder = (recipe: Recipe): string =>
  entryFolder('images', `${recipe.name}-${digest(JSON.stringify(recipe.inputs), process.arch)}`);

async function keyringOf({ inputs: { keyring } }: Recipe): Promise<string | undefined> {
  if (!keyring || existsSync(keyring)) return keyring;
  if (keyring !== UBUNTU_KEYRING) throw new MachineError(`the keyring ${keyring} is not there`);
  // A mirror for every suite is Ubuntu's, if this build is to work, and the keys come from Debian's.
  const { '': _, ...bySuite } = givenMirrors();
  return `${(await built(ubuntuKeysRecipe, bySuite)).folder}/root${keyring}`;
}

/** Fills a folder as the recipe says. */
export async function buildRecipe(recipe: Recipe, folder: string, mirrors = givenMirrors()): Promise<void> {
  await requireBuilder();
  const keyring = await keyringOf(recipe);
  progress(`building ${recipe.name} from ${recipe.inputs.suite}; this is done once`);
  await using temporary = scratch('build');
  chmodSync(temporary.path, 0o1777);
  using line = status();
  const report = (stage: string) =>
    hasStatusLine() ? line.show(`${recipe.name}: ${stage}`) : progress(`  ${recipe.name}: ${stage}`);
  try {
    await recipe.build(folder, { mirrors, keyring, temporary: temporary.path, report });
  } catch (error) {
    const said = (error as { stderr?: string }).stderr || messageOf(error);
    const failure = `building ${recipe.name} failed: ${explainBuild(recipe.inputs, said)}`;
    const [suite, archive] = archiveFor(recipe.inputs, mirrors, said) ?? [];
    if (!suite || !archive) throw new BuildError(failure);
    progress(`the usual mirror no longer serves ${suite}, so it is taken from ${archive}`);
    return await buildRecipe(recipe, folder, { ...mirrors, [suite]: archive }).catch((again) => {
      throw new BuildError(`${failure}\nFrom ${archive} too, ${messageOf(again)}`);
    });
  }
  await makeUsableInSandbox(folder);
}

const builds = memo<CacheEntry>();

/** The recipe's result, built on first use. */
export function built(recipe: Recipe, mirrors?: Mirrors): Promise<CacheEntry> {
  const folder = recipeFolder(recipe);
  return builds(folder, () =>
    cached(folder, `the image ${recipe.name}`, (draft) => buildRecipe(recipe, draft, mirrors)),
  );
}
