import { mentionsOf } from '../machine/known-names.ts';
import { mustRun, StepFailed, type StepKind } from './step.ts';

/** Before Linux 6.2 a link must be down to be renamed. It always is, so that every kernel gives the same verdict. */
function renaming(old: string, name: string): string {
  const lines = `link set dev ${old} down\\nlink set dev ${old} name ${name}\\n`;
  return `flags=$(</sys/class/net/${old}/flags) && { printf '${lines}'; ((flags & 1)) && echo link set dev ${name} up; } | ip -batch -`;
}

export const rename: StepKind<'rename'> = {
  async take(machine, names) {
    for (const [old, name] of Object.entries(names))
      await mustRun(machine, renaming(old, name)).catch((error) => {
        if (!(error instanceof StepFailed)) throw error;
        const said = error.message.split('\n').slice(1).join('\n');
        throw new StepFailed(`${old} cannot be renamed to ${name}\n${said}`, !mentionsOf(machine)(old));
      });
  },
  describe: (names) =>
    Object.entries(names)
      .map((pair) => pair.join(' to '))
      .join(', '),
};
