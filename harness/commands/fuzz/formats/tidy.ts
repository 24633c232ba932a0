import type { Json } from '../../../kernel/grammar.ts';

const isEmpty = (value: unknown) =>
  value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);

/** Without the keys that say nothing. */
export const tidy = (data: Json): Json =>
  Object.fromEntries(Object.entries(data).filter(([, value]) => !isEmpty(value)));
