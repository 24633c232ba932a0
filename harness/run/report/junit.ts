import { groupBy } from '../../support/text.ts';
import type { Result, Status } from '../result.ts';
import { markup } from './markup.ts';
import { caveats, circumstances, details, remarkLines, type Style } from './text.ts';

function totals(results: Result[]) {
  const count = (wanted: Status) => results.filter(({ status }) => status === wanted).length;
  const seconds = results.reduce((sum, { ms }) => sum + ms, 0) / 1000;
  return markup`tests="${results.length}" failures="${count('failed')}" errors="${count('error')}" skipped="${count('skipped')}" time="${seconds}"`;
}

function testCase(result: Result, style: Style) {
  const { file, line, name, status, reason = '', failures, ms, systemdVersion } = result;
  const first = failures[0] ?? result.warnings[0];
  const remarks = [...remarkLines(result, style), ...caveats(result, style)];
  const type = first?.code && markup` type="${first.code}"`;
  const inside = {
    passed: remarks[0] ? markup`<system-out>${remarks.join('\n')}</system-out>` : undefined,
    'known-failure': markup`<system-out>known failure: ${reason}</system-out>`,
    skipped: markup`<skipped message="${reason}"/>`,
    failed: markup`<failure message="${first?.kind}: ${first?.text}"${type}>${details(result, style)}</failure>`,
    error: markup`<error message="${reason}">${details(result)}</error>`,
  }[status];
  // The name has only the short version, so that a test keeps its history in CI over a point release.
  const title = `${name} [${circumstances({ ...result, systemdVersion: undefined })}]`;
  const properties =
    systemdVersion && markup`<properties><property name="systemdVersion" value="${systemdVersion}"/></properties>`;
  return markup`    <testcase classname="${file}" name="${title}" file="${file}" line="${line}" time="${ms / 1000}">${properties}${inside}</testcase>\n`;
}

export function junit(results: Result[], style: Style = {}): string {
  const suites = [...groupBy(results, ({ file }) => file)].map(
    ([file, cases]) =>
      markup`  <testsuite name="${file}" ${totals(cases)}>\n${cases.map((each) => testCase(each, style))}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="netproof" ${totals(results)}>\n${suites}</testsuites>\n`
    .text;
}
