import { z } from 'zod';
import type { Code } from '../../config/declare/codes.ts';
import { BACKEND_NAMES } from '../../scenario/schema.ts';
import type { Result } from '../result.ts';

// Only the generator of docs/report.schema.json runs this file. The reporter imports nothing from it but a type.

const text = (description: string) => z.string().describe(description);
const texts = (description: string) => z.array(z.string()).describe(description);
const count = (description: string) => z.int().min(0).describe(description);

const exitCode = z.literal([0, 1, 2, 3]);

const place = {
  file: text('The file, as an absolute path or one from the working folder.'),
  line: count('The line in that file. The first is 1.'),
};

const failure = z.object({
  ...place,
  kind: text('One word for what is wrong, such as "missing", "present" or "extra". Later releases may add words.'),
  code: (
    text(
      'The stable code of a finding, such as "gateway-unreachable". A scenario\'s own expectation has none.',
    ) as unknown as z.ZodType<Code>
  ).optional(),
  text: text('The expectation that failed, or what went wrong.'),
  step: text('The step after which it was seen, such as "step 2: reload".').optional(),
  key: text('What "actual" lists, such as "routes".').optional(),
  actual: texts('What the machine had instead, as lines.'),
  nearest: text('The entry that is most like the expected one, and how it differs.').optional(),
  lostBy: z.enum(['renderer', 'networkd']).describe("Who lost something that a renderer's input declares.").optional(),
  cause: text('What it comes of, where that is known. It is the same for all failures with one cause.').optional(),
});

const unchecked = z.object({
  ...place,
  text: text('The setting.'),
  why: text('Why it could not be checked.'),
});

const renderer = z.object({
  name: text('Its name, such as "netplan".'),
  version: text('Its version, if it tells one.').optional(),
  source: text('The working tree that it ran from, if it is not the packaged one.').optional(),
});

const plan = z.object({
  by: text('How the change is made, such as "reload" or "netplan apply".'),
  changes: z
    .array(
      z.object({
        ...place,
        sign: z.enum(['+', '-', '~']).describe('Whether it is added, removed or given another value.'),
        text: text('The entry, the link or the value.'),
      }),
    )
    .describe('How the running machine differs after the change.'),
  interrupted: z
    .array(z.object({ ...place, text: text('What goes and comes back.') }))
    .describe('What the machine has before and after, and lacks for a time in between.'),
  reachable: texts('A sentence for each host of --keep-reachable that still reaches the machine.'),
});

const result = z.object({
  file: text('The scenario or configuration. For an error, it is the file that has the fault.'),
  line: count('The line of the error, or of the first failure if that is in this file. Otherwise it is 1.'),
  name: text("The scenario's name, or the paths that were checked."),
  status: z.enum(['passed', 'known-failure', 'skipped', 'failed', 'error']).describe('The verdict.'),
  exitCode: exitCode.describe('What netproof would exit with if this were the only result.'),
  image: text("The image's name. It is missing if the file could not be read.").optional(),
  systemd: count('The major version of systemd in that image, such as 252.').optional(),
  systemdVersion: text('The full version, such as "252.39-1~deb12u1", where it is known.').optional(),
  backend: z.enum(BACKEND_NAMES).describe('The backend. It is missing if none was chosen.').optional(),
  why: text('Why that backend was chosen.').optional(),
  renderer: renderer.describe('The renderer, if one was used.').optional(),
  reason: text('Why the case was skipped, why it is known to fail, or the error.').optional(),
  failures: z.array(failure).describe('What failed. A known failure has these too.'),
  warnings: z.array(failure).describe('Findings that fail the case only under --strict.'),
  allowed: z.array(failure).describe('Findings that --allow, the config file or a comment accepted.').optional(),
  networkd: texts("networkd's state for the links that a failure concerns, and what it logged about them."),
  causes: texts('The causes of the failure that netproof could prove.'),
  rendered: z
    .record(z.string(), z.string())
    .describe("For a failed case, the text of each of the renderer's files, by path.")
    .optional(),
  notes: texts('Remarks on how the input was read or the case was run.'),
  checked: count('How many declarations were checked, for "check" and "declared: true".').optional(),
  unchecked: z.array(unchecked).describe('The declarations that could not be checked.').optional(),
  traffic: z.boolean().describe('Whether "check" sent traffic too.').optional(),
  disturbances: texts('What "check" put the machine through after its first boot, such as "a reload".').optional(),
  plan: plan.describe('What "plan" has seen beside its findings.').optional(),
  assumed: texts('What "check" assumed of the machine, such as its NICs and servers.').optional(),
  lines: z
    .object({
      total: count('How many lines of the input set something.'),
      unchecked: count('How many of those are listed as unchecked. A whole file or device counts with all its lines.'),
    })
    .describe('How much of the input was checked, for "check" and "declared: true".')
    .optional(),
  again: text('A command that opens a shell in the state that failed.').optional(),
  ms: z.number().min(0).describe('How many milliseconds the case took, without any wait for a build.'),
});

const rate = z.object({
  file: text('The scenario.'),
  image: text("The image's name.").optional(),
  renderer: text("The renderer's name.").optional(),
  runs: count('How often the case ran.'),
  failed: count('How many of those runs failed or ended in an error.'),
});

const report = z
  .object({
    format: z.literal(1).describe('It changes only if a field is removed or changes its meaning.'),
    exitCode: exitCode.describe('0: nothing failed. 1: an expectation failed. 2: bad input. 3: it could not be run.'),
    summary: text('The counts for people to read, such as "1 passed, 1 failed".'),
    results: z.array(result).describe('One for each run of a scenario on one image with one renderer.'),
    rates: z.array(rate).describe('One for each case that ran more than once, as with --repeat.'),
  })
  .meta({ title: "netproof's JSON report", description: 'Later releases may add fields to any object.' });

export type Report = z.output<typeof report>;

/** With its optional fields required too, so that a type which lacks one differs. */
type Filled<T> = T extends object ? { [Key in keyof T]-?: Filled<T[Key]> } : T;
type Same<A, B> = [A, B, Filled<A>, Filled<B>] extends [B, A, Filled<B>, Filled<A>] ? true : false;

// This does not compile while `Result` and the schema differ.
true satisfies Same<z.output<typeof result>, Omit<Result, 'evidence'>>;

/** As a schema of input it allows unknown fields, and so the reports of later releases. */
export const reportJsonSchema = (): object => z.toJSONSchema(report, { io: 'input', target: 'draft-7' });
