import { mustRun, type StepKind } from './step.ts';

export const reload: StepKind<'reload'> = { take: (machine) => mustRun(machine, 'networkctl reload') };

export const stop: StepKind<'stop'> = { take: (machine) => machine.service('stop') };

export const start: StepKind<'start'> = { take: (machine) => machine.service('start') };

export const reboot: StepKind<'reboot'> = { take: (machine) => machine.reboot() };

export const restart: StepKind<'restart'> = { take: (machine) => machine.service('restart') };
