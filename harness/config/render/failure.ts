import type { Rendering } from './renderer.ts';

/** How C programs, their shells and Python's subprocess module tell of an end by a signal. */
const FATAL =
  /assertion failed|Assertion .* failed|Segmentation fault|core dumped|died with <?Signals|^panic: |panicked at/m;

/** How shells, Python, Node and Perl say that a script could not run, or met a bug. */
const BROKEN_SCRIPT =
  /: (line )?\d+: (.*: (command )?not found|[Ss]yntax error)|: can't open file |Cannot find module |^Can't locate |^(Type|Reference|Syntax|Range)Error\b.*\n {4}at /m;

/** The last statement of a Python traceback, if the source was at hand, and the exception that it ended in. */
const TRACEBACK = /^ {2}File .*\n(?: {4}(.*)\n(?: {4}.*\n)*)?([\w.]+)(?::|$)/gm;

/** What Python itself raises for a bug. */
const BUG =
  /^(Assertion|Attribute|Import|Index|Key|ModuleNotFound|Name|Recursion|Syntax|Type|UnboundLocal|ZeroDivision)Error$/;

function endsInBug(said: string): boolean {
  const [, statement = '', exception = ''] = [...said.matchAll(TRACEBACK)].at(-1) ?? [];
  return BUG.test(exception) && !/^raise\b/.test(statement);
}

/** A renderer has only its exit status and its output to tell whether it failed on purpose. */
export function failureOf(status: number, said: string): Rendering['failure'] {
  if (status === 0) return undefined;
  return (status > 128 && status < 255) || FATAL.test(said) || BROKEN_SCRIPT.test(said) || endsInBug(said)
    ? 'crashed'
    : 'refused';
}
