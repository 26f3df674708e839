// Loaded before a command. It sends what is written to the drafts of one file to a device that fails as a full disk does.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const isDraft = (path) => String(path).startsWith(`${process.env.FULL_UNDER}.`) && path.endsWith('.partial');
for (const name of ['openSync', 'writeFileSync']) {
  const original = fs[name];
  fs[name] = (path, ...rest) => original(isDraft(path) ? '/dev/full' : path, ...rest);
}
syncBuiltinESMExports();
