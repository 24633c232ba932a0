import { expect, test } from 'vitest';
import { eth0, PASSING, verdict } from '../../test/support.ts';
import { reporters } from './reporters.ts';

const HOSTILE = '<script>alert("&")</script>\n::error::x,y \x1b[2J';

const hostileResult = () =>
  verdict(
    {
      name: HOSTILE,
      files: { ...eth0(), 'a.conf': `${HOSTILE}\nPrivateKey=hunter2\n` },
      expect: { commands: [{ run: 'true', stdout: HOSTILE }] },
    },
    { evidence: true },
  );

test("in every report, a scenario's text stays text and the failure has its line", async () => {
  const result = await hostileResult();
  const [html, junit, github, json, pretty] = ['html', 'junit', 'github', 'json', 'pretty'].map((name) =>
    reporters[name]([result]),
  );
  expect(result.line).toBeGreaterThan(5);
  for (const text of [html, junit, github, pretty]) expect(text).not.toContain('\x1b');
  for (const text of [html, junit]) expect(text).not.toContain('<script');
  expect(junit).toContain(`file="${result.file}" line="${result.line}"`);
  expect(github).toMatch(
    new RegExp(`^::error file=[^,]*a\\.scenario\\.yaml,line=${result.line},title=[^:,\n]*::.*\n$`),
  );
  expect(JSON.parse(json).results).toMatchObject([{ name: HOSTILE, line: result.line, status: 'failed' }]);
});

test("JUnit names a test by the short version, and has the full one as the test's property", async () => {
  const result = await verdict({ ...PASSING, name: 'static' });
  expect(result.systemdVersion).toMatch(/^257\.\d+/);
  const junit = reporters.junit([result]);
  expect(junit).toContain('name="static [systemd 257 · namespace]"');
  expect(junit).toContain(
    `<properties><property name="systemdVersion" value="${result.systemdVersion}"/></properties></testcase>`,
  );
});
