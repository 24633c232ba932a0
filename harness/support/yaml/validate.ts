import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { unique } from '../text.ts';
import type { Path, YamlFile } from './yaml-file.ts';

type Issue = z.core.$ZodIssue;

interface Problem {
  path: Path;
  message: string;
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
  null: 'nothing',
};

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return 'nothing';
  return typeof value === 'object'
    ? Array.isArray(value)
      ? 'a list'
      : 'a mapping'
    : JSON.stringify(value).slice(0, 60);
}

/** The kinds of value that would have done, if the only trouble is that the value is of another kind. */
function wantedKinds(issue: Issue | undefined): string[] | undefined {
  if (!issue) return undefined;
  if (issue.code === 'invalid_type') return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return typeof issue.input === 'string' ? undefined : issue.values.map(String);
  if (issue.code !== 'invalid_union') return undefined;
  const branches = issue.errors.map(([first]) => (first?.path.length === 0 ? wantedKinds(first) : undefined));
  return branches.every(Boolean) ? unique(branches.flatMap((kinds) => kinds ?? [])) : undefined;
}

/** An unknown key comes first: a misspelt key also makes the right one look missing. */
function firstProblem(issues: Issue[], base: Path): Problem {
  const issue = (issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]) as Issue;
  const path = [...base, ...issue.path];
  const kinds = wantedKinds(issue);
  if (kinds) return { path, message: `expected ${kinds.join(' or ')}, got ${kindOf(issue.input)}` };
  if (issue.code === 'unrecognized_keys') return { path: [...path, issue.keys[0] ?? ''], message: issue.message };
  if (issue.code === 'invalid_key') return firstProblem(issue.issues, path);
  if (issue.code !== 'invalid_union') return { path, message: issue.message };
  // Of the forms that a value may take, the user meant the one whose kind it has.
  const meant = issue.errors.find(([first]) => first?.path.length || !wantedKinds(first));
  return meant ? firstProblem(meant, path) : { path, message: issue.message };
}

export function validate<Schema extends z.ZodType>(schema: Schema, source: YamlFile): z.output<Schema> {
  const result = schema.safeParse(source.data, { reportInput: true, jitless: true });
  if (result.success) return result.data;
  const { path, message } = firstProblem(result.error.issues, []);
  const where = path
    .filter((step) => typeof step === 'string' && !message.startsWith(`unknown key "${step}"`))
    .join('.');
  throw new InputError(where ? `${where}: ${message}` : message, source.place(path));
}
