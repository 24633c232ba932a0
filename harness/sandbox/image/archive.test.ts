/** @module-tag slow */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bootstrap } from '../../../images/bootstrap.ts';
import { folder } from '../../test/support.ts';
import { buildRecipe } from './build.ts';

const [USUAL, ARCHIVE] = ['deb.debian.org', 'archive.debian.org'];

/** Has apt go through a proxy on which the `gone` paths have moved from the usual mirror to the archive. Gives the hosts asked. */
async function afterTheMove(gone) {
  const asked = new Set();
  const proxy = createServer((request, response) => {
    const { host, pathname } = new URL(request.url);
    asked.add(host);
    if (host !== ARCHIVE && gone.test(pathname)) response.writeHead(404).end();
    else
      get({ host: USUAL, path: pathname }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      ).on('error', () => response.destroy());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  vi.stubEnv('http_proxy', `http://127.0.0.1:${proxy.address().port}`);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    proxy.close();
  });
  return asked;
}

async function build(source, mirrors = {}) {
  const [inputs, root] = [{ revision: 1, packages: ['libc6'], ...source }, folder()];
  const recipe = { name: 'small', inputs, build: (into, options) => bootstrap(inputs, 'extract', into, options) };
  await buildRecipe(recipe, root, mirrors);
  return existsSync(join(root, 'etc/ld.so.conf.d'));
}

test.for([
  ['a release', /trixie/, {}],
  ['the security fixes of a release', /trixie-security/, {}],
  ['backports', /trixie-backports/, { more: ['trixie-backports'] }],
])('%s that left the usual mirror: the build goes on with the archive', async ([, gone, source]) => {
  const asked = await afterTheMove(gone);
  expect([await build({ suite: 'trixie', ...source }), asked.has(ARCHIVE)]).toEqual([true, true]);
});

test('a mirror that the user chose is not passed over', async () => {
  const asked = await afterTheMove(/trixie/);
  await expect(build({ suite: 'trixie' }, { '': `http://${USUAL}/debian` })).rejects.toThrow('does not have trixie');
  expect([...asked]).toEqual([USUAL]);
});

test('a suite that neither has is refused with both failures', async () => {
  await afterTheMove(/trixxie/);
  await expect(build({ suite: 'trixxie' })).rejects.toThrow(/does not have trixxie.*\nFrom \S+ too, /s);
});
