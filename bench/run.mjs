// npm run bench [collectors] [commands] [census] [holders] [playground] prints a Markdown table of each row beside its
// peer. It needs sbcl, csc, ikarus, guile and chromium.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const groups =
  process.argv.length > 2 ? process.argv.slice(2) : ['collectors', 'commands', 'census', 'holders', 'playground'];
const scratch = mkdtempSync(join(tmpdir(), 'layout-bench-'));
const figure = (number, unit) => `${Math.round(number).toLocaleString('en-US')} ${unit}`;

console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('| Work | Ours | Peer | Its figure | Ratio |\n|---|--:|---|--:|--:|');
try {
  for (const group of groups) {
    for (const { work, ours, peer, peerName, unit } of await (await import(`./${group}.mjs`)).rows(scratch)) {
      console.log(
        `| ${work} | ${figure(ours, unit)} | ${peerName} | ${figure(peer, unit)} | ${(ours / peer).toFixed(2)} |`,
      );
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
