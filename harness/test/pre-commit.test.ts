/** @module-tag slow */
import { chmodSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { quote } from '../support/text.ts';
import { installForTests } from './install.ts';
import { repository } from './repository.ts';
import { folder, network } from './support.ts';

beforeAll(() => installForTests('pre-commit'), 600_000);

const withGateway = (gateway) => ({ 'web/10-eth0.network.d/gateway.conf': `[Network]\nGateway=${gateway}\n` });

test('the real pre-commit refuses a commit with an unreachable gateway, and lets the mended one through', async () => {
  const { cwd, git, write } = await repository({
    'web/10-eth0.network': network('eth0', 'Address=192.0.2.10/24'),
    'netproof.config.yaml': { systemd: 257 },
  });
  const settings = `PRE_COMMIT_HOME=${quote(folder())} npm_config_prefer_offline=true`;
  write({
    '.git/hooks/pre-commit': `#!/bin/sh\n${settings} exec pre-commit try-repo --verbose ${quote(resolve('.'))}\n`,
  });
  chmodSync(join(cwd, '.git/hooks/pre-commit'), 0o755);
  const commit = async (files) => {
    write(files);
    await git('add', '.');
    const { stderr } = await git('commit', '-m', 'gateway').catch((error) => error);
    return [(await git('rev-list', '--count', 'HEAD')).stdout, stderr];
  };
  expect(await commit(withGateway('198.51.100.1'))).toEqual([
    '1',
    expect.stringMatching(/^FAIL +web .*gateway\.conf:2.*\[gateway-unreachable\]/ms),
  ]);
  expect(await commit(withGateway('192.0.2.1'))).toEqual(['2', expect.stringMatching(/^ok +web /m)]);
});
