import { onLinks, type StepKind } from './step.ts';

export const renew: StepKind<'renew'> = onLinks('renew');
