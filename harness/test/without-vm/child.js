// Preloaded into each Node that a test starts. It ends at once, since without the VM it might wait for hours.
import { writeFileSync } from 'node:fs';

process.on('netproof:no-vm', () => {
  writeFileSync(process.env.NETPROOF_TEST_VM_MARK, '');
  process.exit(3);
});
