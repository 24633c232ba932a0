import { placeText } from '../errors.ts';
import type { Evidence, Result } from '../run/result.ts';
import { textOf } from '../scenario/files.ts';
import { printChange } from '../state/events.ts';
import type { State } from '../state/state.ts';
import { groupBy, unique } from '../text.ts';
import { STYLE } from './html-style.ts';
import { Markup, markup } from './markup.ts';
import { withoutSecrets } from './secrets.ts';
import { caveats, circumstances, details, imageLabel, isBad, LABELS, summary } from './text.ts';

/** Of each list, so that a scenario with 10,000 routes still gives a page that opens. */
const MOST_ROWS = 1000;

function fold(title: string, count: number, body: Markup, open = false) {
  const cut = count > MOST_ROWS && markup`<small>The first ${MOST_ROWS} are shown.</small>`;
  return markup`<details${open && markup` open`}><summary>${title} (${count})</summary>${body}${cut}</details>`;
}

function expectations({ outcomes }: Evidence, open: boolean) {
  const failedFirst = outcomes.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  const rows = failedFirst.slice(0, MOST_ROWS).map(
    ({
      check,
      passed,
      actual,
      step,
    }) => markup`<tr><td class="${passed ? 'passed' : 'failed'}">${passed ? 'ok' : 'FAIL'}</td>
      <td>${check.declared ? placeText(check.place) : check.place.line}</td><td><small>${step && `after ${step}: `}${check.absent && 'absent '}${check.key}</small><pre>${check.text}</pre></td>
      <td><pre>${actual.join('\n') || '(none)'}</pre></td></tr>`,
  );
  return fold(
    'Expected against actual',
    outcomes.length,
    markup`<table><tr><th></th><th>Line</th><th>Expected</th><th>Actual</th></tr>${rows}</table>`,
    open,
  );
}

function history({ events, log }: State) {
  const timeline = events
    .slice(0, MOST_ROWS)
    .map((event) => `${String(event.ms).padStart(6)} ms  ${printChange(event)}\n`);
  const tone = (level: number) => (level <= 3 ? 'error' : level === 4 ? 'warning' : level === 7 ? 'debug' : '');
  const lines = log.slice(0, MOST_ROWS).map(({ level, text }) => markup`<span class="${tone(level)}">${text}</span>\n`);
  return [
    fold('Kernel events', events.length, markup`<pre>${timeline}</pre>`),
    fold("networkd's log", log.length, markup`<pre>${lines}</pre>`),
  ];
}

function section(result: Result, index: number) {
  const { evidence, status } = result;
  const files = [...(evidence?.files ?? [])].map(
    ([path, file]) =>
      markup`<div><code>${path}</code> <small>${file.rendered && 'rendered'}${file.content === 'mask' && 'masked'}</small></div><pre>${withoutSecrets(textOf(file))}</pre>`,
  );
  return markup`<section id="r${index}"><h2><span class="${status}">${LABELS[status]}</span> ${result.name}</h2>
    <small>${result.file} · ${circumstances(result)}${result.why && ` (${result.why})`} · ${result.ms} ms · <a href="#top">top</a></small>
    ${isBad(result) ? markup`<pre>${details({ ...result, rendered: undefined })}</pre>` : result.reason && markup`<p>${result.reason}</p>`}
    ${!isBad(result) && caveats(result).length > 0 && markup`<pre>${caveats(result).join('\n')}</pre>`}
    ${evidence && [expectations(evidence, status !== 'passed'), fold('Files', files.length, markup`${files}`), evidence.state && history(evidence.state)]}</section>\n`;
}

function grid(results: Result[]) {
  const column = (result: Result) => (result.image ? imageLabel({ ...result, systemdVersion: undefined }) : 'not read');
  const columns = unique(results.map(column));
  const numbered = results.map((result, index) => ({ result, index }));
  const rows = [...groupBy(numbered, ({ result }) => `${result.file}\n${result.renderer?.name}`).values()].map(
    (cells) => {
      const { name, renderer } = cells[0]?.result ?? {};
      const links = (title: string) =>
        cells
          .filter(({ result }) => column(result) === title)
          .map(
            ({ result: { status }, index }) => markup`<a class="${status}" href="#r${index}">${LABELS[status]}</a> `,
          );
      return markup`<tr><th scope="row">${name} <small>${renderer?.name}</small></th>${columns.map((title) => markup`<td>${links(title)}</td>`)}</tr>\n`;
    },
  );
  return markup`<table><thead><tr><th>Scenario</th>${columns.map((title) => markup`<th>${title}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}

/** One page with no script and nothing to fetch. */
export const html = (results: Result[]): string =>
  markup`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>netproof: ${summary(results)}</title><style>${new Markup(STYLE)}</style>
<h1 id="top">netproof</h1><p>${summary(results)}</p>${grid(results)}${results.map(section)}</html>\n`.text;
