import { guestFile } from '../../support/host/paths.ts';

/** A guest's Python file as a driver, which can import these other files by the names given. */
export function driverOf(file: string, modules: Record<string, string>): string {
  const load = Object.entries(modules).map(
    ([name, source]) =>
      `sys.modules["${name}"] = types.ModuleType("${name}")\n` +
      `exec(compile(${JSON.stringify(guestFile(source))}, "<${name}>", "exec"), vars(sys.modules["${name}"]))`,
  );
  return ['import sys, types', ...load, guestFile(file)].join('\n');
}
