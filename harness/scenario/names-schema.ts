import { z } from 'zod';
import { address } from '../kernel/values.ts';
import { hostName, oneOrMore, parsed } from '../support/yaml/schema-fields.ts';

export const namesSchema = z
  .record(hostName, oneOrMore(parsed(address)).pipe(z.array(z.string()).min(1, 'give an address')))
  .describe('Runs a name server that maps these names to addresses, and knows no other names');
