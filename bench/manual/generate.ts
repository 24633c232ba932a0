import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../harness/support/host/paths.ts';
import { generatedPages } from './pages.ts';

for (const [name, text] of Object.entries(generatedPages())) writeFileSync(join(packageRoot, 'docs', name), text);
