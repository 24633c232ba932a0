import { onLinks, type StepKind } from './step.ts';

export const reconfigure: StepKind<'reconfigure'> = onLinks('reconfigure');
