import { printChange } from '../../kernel/events.ts';
import type { State } from '../../kernel/state.ts';
import { textOf } from '../../scenario/files.ts';
import { placeText } from '../../support/errors.ts';
import { groupBy, quote, unique, withoutLogins } from '../../support/text.ts';
import type { Evidence, Result } from '../result.ts';
import { drawing } from './drawing.ts';
import { STYLE } from './html-style.ts';
import { Markup, markup } from './markup.ts';
import { fileWithoutSecrets, withoutSecrets } from './secrets.ts';
import { circumstances, type Detail, detailsOf, imageLabel, LABELS, type Style, summary } from './text.ts';
import { topologyOf } from './topology.ts';

/** What made a report, and when. */
export interface ReportInfo extends Style {
  command: string[];
  date: Date;
}

/** Of each list, so that a scenario with 10,000 routes still gives a page that opens. */
const MOST_ROWS = 1000;

/** A drawing of more NICs and machines than this starts folded. */
const MOST_UNFOLDED = 16;

const hidden = (text: string) => withoutLogins(withoutSecrets(text));

const fold = (title: string, body: Markup, open = false) =>
  markup`<details${open && markup` open`}><summary>${title}</summary>${body}</details>`;

function foldedList(title: string, count: number, body: Markup) {
  const cut = count > MOST_ROWS && markup`<small>The first ${MOST_ROWS} are shown.</small>`;
  return count > 0 && fold(`${title} (${count})`, markup`${body}${cut}`);
}

/** The only place that states a failure or an error. */
function verdict(result: Result) {
  // With evidence, the renderer's files are among the machine's.
  const all: Detail[] =
    result.status === 'error'
      ? [placeText(result), ['error', [result.reason]]]
      : detailsOf(
          result.evidence ? { ...result, rendered: undefined } : result,
          { verbose: true, ofEachCause: MOST_ROWS },
          MOST_ROWS,
        );
  const parts = all.flatMap((detail) => {
    if (typeof detail === 'string') return markup`<p>${hidden(detail)}</p>`;
    const lines = detail[1].flatMap((value) => (value === undefined ? [] : hidden(value).split('\n')));
    const values = lines.slice(0, MOST_ROWS).map((line) => markup`<dd>${line}</dd>`);
    const more = lines.length > MOST_ROWS && markup`<dd>... and ${lines.length - MOST_ROWS} more</dd>`;
    return lines.length > 0 ? markup`<dl><dt>${detail[0]}</dt>${values}${more}</dl>` : [];
  });
  return parts.length > 0 && markup`<div class="details">${parts}</div>`;
}

function network({ scenario }: Evidence) {
  const wires = topologyOf(scenario);
  const count = wires.flatMap(({ nics, remotes }) => [...nics, ...remotes]).length;
  return count > 0 && fold('Network', drawing(wires), count <= MOST_UNFOLDED);
}

function held({ outcomes }: Evidence) {
  const passed = outcomes.filter((outcome) => outcome.passed);
  const rows = passed.slice(0, MOST_ROWS).map(({ check, actual, step }) => {
    const place = check.declared ? placeText(check.place) : `line ${check.place.line}`;
    const about = `${place}${step ? `, after ${step}` : ''}: ${check.absent ? 'absent ' : ''}${check.key}`;
    return markup`<tr><td><small>${hidden(about)}</small><pre>${hidden(check.text)}</pre></td><td><pre>${hidden(actual.join('\n')) || '(none)'}</pre></td></tr>`;
  });
  const table = markup`<table class="held"><thead><tr><th>Expected</th><th>Actual</th></tr></thead>${rows}</table>`;
  return foldedList('Expectations that held', passed.length, table);
}

function files({ files }: Evidence) {
  const shown = [...files]
    .slice(0, MOST_ROWS)
    .map(
      ([path, file]) =>
        markup`<div><code>${path}</code> <small>${file.rendered && 'rendered'}${file.content === 'mask' && 'masked'}</small></div><pre>${fileWithoutSecrets(textOf(file))}</pre>`,
    );
  return foldedList('Files', files.size, markup`${shown}`);
}

function history({ events, log }: State) {
  const timeline = events
    .slice(0, MOST_ROWS)
    .map((event) => `${String(event.ms).padStart(6)} ms  ${printChange(event)}\n`);
  const tone = (level: number) => (level <= 3 ? 'error' : level === 4 ? 'warning' : level === 7 ? 'debug' : '');
  const lines = log
    .slice(0, MOST_ROWS)
    .map(({ level, text }) => markup`<span class="${tone(level)}">${hidden(text)}</span>\n`);
  return [
    foldedList('Kernel events', events.length, markup`<pre>${timeline}</pre>`),
    foldedList("networkd's log", log.length, markup`<pre>${lines}</pre>`),
  ];
}

function section(result: Result, index: number) {
  const { evidence, status, backend, why, ms, reason } = result;
  const facts = [
    result.file,
    backend && `${backend}${why ? ` (${why})` : ''}`,
    ms > 0 && `${(ms / 1000).toFixed(2)} s`,
  ];
  return markup`<section id="r${index}"><h2><span class="${status}">${LABELS[status]}</span> ${result.name} <small>${circumstances({ ...result, backend: undefined })}</small></h2>
    <small>${facts.filter(Boolean).join(' · ')} · <a href="#top">top</a></small>
    ${status !== 'error' && reason && markup`<p>${status === 'skipped' ? 'Skipped' : 'Known failure'}: ${reason}</p>`}
    ${verdict(result)}
    ${evidence && [network(evidence), held(evidence), files(evidence), evidence.state && history(evidence.state)]}</section>\n`;
}

function grid(results: Result[]) {
  const column = (result: Result) => (result.image ? imageLabel({ ...result, systemdVersion: undefined }) : 'not read');
  const columns = unique(results.map(column));
  const numbered = results.map((result, index) => ({ result, index }));
  const rows = [
    ...groupBy(numbered, ({ result }) => `${result.file}\n${result.name}\n${result.renderer?.name}`).values(),
  ].map((cells) => {
    const { name, renderer } = cells[0]?.result ?? {};
    const links = (title: string) =>
      cells
        .filter(({ result }) => column(result) === title)
        .map(({ result: { status }, index }) => markup`<a class="${status}" href="#r${index}">${LABELS[status]}</a> `);
    return markup`<tr><th scope="row">${name} <small>${renderer?.name}</small></th>${columns.map((title) => markup`<td>${links(title)}</td>`)}</tr>\n`;
  });
  return markup`<div class="wide"><table><thead><tr><th>Scenario</th>${columns.map((title) => markup`<th>${title}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

function origin({ command, date }: ReportInfo) {
  const words = command.map((word) => withoutLogins(word, true).replace(/[^=]+/g, quote) || "''");
  const time = date.toISOString();
  return markup`<dl><dt>Command</dt><dd><code>${words.join(' ')}</code></dd>
<dt>Date</dt><dd><time datetime="${time}">${time.slice(0, 19).replace('T', ' ')} UTC</time></dd></dl>`;
}

/** One page with no script and nothing to fetch. */
export const html = (results: Result[], info?: ReportInfo): string =>
  markup`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>netproof: ${summary(results)}</title><style>${new Markup(STYLE)}</style>
<h1 id="top">netproof</h1>${info && origin(info)}<p>${summary(results)}</p>${grid(results)}${results.map(section)}</html>\n`
    .text;
