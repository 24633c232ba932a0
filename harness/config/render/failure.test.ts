import { execa } from 'execa';
import { expect, test } from 'vitest';
import { failureOf } from './failure.ts';

const traceback = (statement, exception) =>
  `Traceback (most recent call last):\n  File "/x.py", line 3, in f\n    ${statement}\n    ~~~^^^\n${exception}`;

test.each([
  [traceback('return routes[0]', 'IndexError: list index out of range'), 'crashed'],
  [traceback('",".join(mtu)', 'TypeError: can only join an iterable'), 'crashed'],
  [traceback('raise TypeError("mtu is no number")', 'TypeError: mtu is no number'), 'refused'],
  [traceback('raise ValueError(text)', 'ValueError: no such subnet type'), 'refused'],
  ['TypeError: routes is not iterable\n    at render (/x.js:3:9)', 'crashed'],
  ["python3: can't open file '/x.py': [Errno 2] No such file or directory", 'crashed'],
  ['mine: 1: rendr: not found', 'crashed'],
  ['KeyError is not a valid name for a link', 'refused'],
])('%j is %s', (said, failure) => {
  expect(failureOf(1, said)).toBe(failure);
});

test('an end by a signal is a crash, even in silence', async () => {
  const { exitCode } = await execa('sh', ['-c', 'sh -c "kill -ABRT \\$$"; exit $?'], { reject: false });
  expect(failureOf(exitCode, '')).toBe('crashed');
});
