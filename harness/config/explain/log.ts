import { hasCarrier, isUp, type Link } from '../../kernel/links.ts';
import { warningsOf } from '../../kernel/networkd/log.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import { placeIn } from '../../scenario/systemd/lines.ts';
import { placeText } from '../../support/errors.ts';
import { lookUp, unique } from '../../support/text.ts';
import type { Facts } from './cause.ts';
import { mentionIn } from './complaints.ts';

/** networkd names lines of its own copy. This names the user's, and quotes it. */
function tieToConfig(said: string, { files }: Facts): string {
  const mention = mentionIn(said, files);
  if (!mention?.startsWithPath) return said;
  const { path, line, row, text } = mention;
  return `${line ? placeText(placeIn(path, files.get(path), line)) : shortName(path)}: ${text}${row ? `  <- ${row}` : ''}`;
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
