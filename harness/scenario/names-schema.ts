import { z } from 'zod';
import { address } from '../state/values.ts';
import { oneOrMore, parsed } from './fields.ts';

/** It goes into dnsmasq's own file, where a comma or a line break would mean more. */
export const hostName = z
  .string()
  .regex(/^(?=.{1,254}$)(?![\d.]+$)\w[\w-]{0,62}(\.\w[\w-]{0,62})*\.?$/, 'this is not a host name');

export const namesSchema = z
  .record(hostName, oneOrMore(parsed(address)).pipe(z.array(z.string()).min(1, 'give an address')))
  .describe('Runs a name server that maps these names to addresses, and knows no other names');
