import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { hostImage, newestImage } from '../sandbox/image/image.ts';
import { isRoot, which } from '../support/host/paths.ts';
import { SLOW } from '../test/slow.ts';
import { BIN, capture, folder, PASSING, scenarioFile } from '../test/support.ts';

const DEBIAN_KEYS = '/etc/apt/trusted.gpg.d/debian-archive-bookworm-stable.asc';

const HIDDEN = /^(newuidmap|mmdebstrap|cc|sudo|apt-get|dnf|pacman)$/;

/** Runs netproof with an empty cache, as a user who can neither build an image, nor compile, nor install. */
function ordinaryUser(...alsoHidden) {
  const [PATH, NETPROOF_CACHE] = [folder(), folder()];
  for (const name of readdirSync('/usr/bin').filter((each) => !HIDDEN.test(each) && !alsoHidden.includes(each)))
    symlinkSync(join('/usr/bin', name), join(PATH, name));
  const prefix = isRoot() ? ['unshare', '--map-user=1000', '--map-group=1000'] : [];
  const start = ([program, ...rest]) => capture(program, rest, { env: { PATH, NETPROOF_CACHE, NETPROOF_CC: '' } });
  const run = (...args) => start([...prefix, process.execPath, BIN, ...args]);
  return { run, asRoot: (...args) => start([process.execPath, BIN, ...args]), cache: NETPROOF_CACHE };
}

test.runIf(hostImage())(
  "doctor --install names what it cannot install, and the host's networkd runs",
  SLOW,
  async () => {
    const { run } = ordinaryUser();
    const { exitCode, all } = await run('doctor', '--install', 'namespace');
    expect(all).toMatch(/could not install mmdebstrap, newuidmap, cc\. To install: sudo .* mmdebstrap uidmap gcc/);
    expect(all).toMatch(/NO +images .*\n +Until then, scenarios run only on the host's own networkd\./);
    expect(all).toMatch(/NO +compiler .*\n +Until then, netproof really waits/);
    expect(exitCode).toBe(0);
    expect(await run('run', scenarioFile(PASSING))).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/^ok/),
    });
  },
);

test('doctor --install is content with one cached image', async () => {
  const { run, cache } = ordinaryUser();
  const entry = dirname((await newestImage.root()).path);
  mkdirSync(join(cache, 'images'));
  symlinkSync(entry, join(cache, 'images', basename(entry)));
  const { exitCode, all } = await run('doctor', '--install', 'namespace');
  expect([exitCode, all]).toEqual([0, expect.stringMatching(/Until then, scenarios run only on (.*, )?257\./)]);
});

test('doctor --install is exit 3 with the command when nothing can run', async () => {
  const { exitCode, all } = await ordinaryUser('setpriv').run('doctor', '--install', 'namespace');
  expect([exitCode, all]).toEqual([3, expect.stringMatching(/NO +namespace +.*To install: sudo .* util-linux/)]);
});

test(
  "a backend that needs an image is not enough where there is none, whatever the host's networkd",
  SLOW,
  async () => {
    const { exitCode, all } = await ordinaryUser().run('doctor', '--install', 'vm');
    expect([exitCode, all]).toEqual([3, expect.stringMatching(/NO +images .*To install: .*\nok +vm /s)]);
  },
);

/** Runs doctor where these files are covered by /dev/null, and these folders are empty. */
function doctorWithout(...paths) {
  const hide = 'for path; do mount --bind /dev/null "$path" 2>/dev/null || mount -t tmpfs none "$path"; done';
  const script = `${hide}; exec "$NODE" "$BIN" doctor namespace`;
  const env = { NODE: process.execPath, BIN, NETPROOF_CACHE: folder() };
  return capture('unshare', ['--mount', 'sh', '-c', script, '-', ...paths.filter(Boolean)], { env });
}

test.runIf(isRoot())('doctor names the package of pivot_root', async () => {
  const { exitCode, all } = await doctorWithout(which('pivot_root'));
  expect([exitCode, all]).toEqual([3, expect.stringMatching(/NO +namespace +.*needs pivot_root.* util-linux/)]);
});

test.runIf(isRoot() && existsSync(DEBIAN_KEYS))("gpg is needed only where apt lacks Debian's keys", async () => {
  expect((await doctorWithout(which('gpg'))).all).toMatch(/ok +images/);
  expect((await doctorWithout(which('gpg'), dirname(DEBIAN_KEYS))).all).toMatch(/NO +images +.*needs gpg\. To install/);
});

test.runIf(isRoot())('doctor --install as root installs what an ordinary user needs too', async () => {
  const { all } = await ordinaryUser().asRoot('doctor', '--install', 'namespace');
  expect(all).toMatch(/could not install .*newuidmap.* uidmap/);
});
