#!/usr/bin/env node
import { existsSync } from 'node:fs';

// An installed package comes compiled, and only a checkout has this file.
if (existsSync(new URL('compile.js', import.meta.url))) await import('./compile.js');

await import('../dist/harness/cli/launch.js');
