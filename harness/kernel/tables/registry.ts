import { addresses } from './addresses.ts';
import { classes } from './classes.ts';
import { fdb } from './fdb.ts';
import { mdb } from './mdb.ts';
import { neighbours } from './neighbours.ts';
import { nexthops } from './nexthops.ts';
import { qdiscs } from './qdiscs.ts';
import { routes } from './routes.ts';
import { rules } from './rules.ts';
import { vlans } from './vlans.ts';

export const tables = { addresses, routes, rules, neighbours, nexthops, fdb, mdb, vlans, qdiscs, classes };

export type TableName = keyof typeof tables;

export const TABLE_NAMES = Object.keys(tables) as TableName[];

export const isTableName = (name: string): name is TableName => Object.hasOwn(tables, name);
