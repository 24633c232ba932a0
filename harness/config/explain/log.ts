import { hasCarrier, isUp, type Link } from '../../kernel/links.ts';
import { warningsOf } from '../../kernel/networkd/log.ts';
import { samePath, shortName } from '../../kernel/networkd/paths.ts';
import { textOf } from '../../scenario/files.ts';
import { whereIs } from '../../scenario/systemd-files.ts';
import { lookUp, unique } from '../../support/text.ts';
import type { Facts } from './cause.ts';

/** networkd names lines of its own copy. This names the user's, and quotes it. */
function tieToConfig(text: string, { files }: Facts): string {
  const [, named = '', rest = ''] = /^(\/\S+?):(.*)/.exec(text) ?? [];
  const [path, file] = [...files].find(([each]) => samePath(each, named)) ?? [];
  const line = Number(/^(\d+): /.exec(rest)?.[1] ?? / from line (\d+)/.exec(rest)?.[1]);
  if (!path || !file) return text;
  if (!line) return `${shortName(path)}:${rest}`;
  const quoted = textOf(file).split('\n')[line - 1]?.trim();
  return `${whereIs(files, path, line)}: ${rest.replace(/^(\d+:)? /, '')}${quoted ? `  <- ${quoted}` : ''}`;
}

/** networkd's warnings and errors, each once. With `links`, those that name another link are left out. */
export function warningLines(facts: Facts, links?: string[]): string[] {
  const others = facts.state.links.map(({ ifname }) => ifname).filter((name) => links && !links.includes(name));
  const texts = warningsOf(facts.state.log).map(({ text }) => text);
  return unique(texts.filter((text) => !others.some((name) => text.startsWith(`${name}: `)))).map((text) =>
    tieToConfig(text, facts),
  );
}

export function statusLine({ state, waiting }: Facts, link: Link): string[] {
  const status = state.networkd[link.ifname];
  if (!status) return [];
  const dark = status.setup === 'configuring' && !hasCarrier(link);
  const reason = dark ? `it waits ${isUp(link) ? 'for carrier' : 'to be set up'}` : lookUp(waiting, link.ifname)?.text;
  return [
    `${link.ifname}: ${status.setup}${status.file ? ` (${shortName(status.file)})` : ''}${reason ? `; ${reason}` : ''}`,
  ];
}
