// npm run docs draws the README's pictures again, and renews the output that the docs quote.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { blocksOf, exchangesIn, PAGES, PICTURES, quotes, root, withShell } from './doc-blocks.mjs';

/** A quoted command may read a file that an `sh` block above it has made. */
function* exchangesAfterSetUp(page, shell) {
  for (const { language, body } of blocksOf(page, 'console', 'sh')) {
    if (language === 'sh') shell(body);
    else yield* exchangesIn(body);
  }
}

withShell((shell) => {
  for (const [path, command] of Object.entries(PICTURES)) {
    const { status, output } = shell(command);
    if (status !== 0) throw new Error(output);
    writeFileSync(join(root, path), output);
  }
  for (const page of PAGES) {
    let text = readFileSync(join(root, page), 'utf8');
    for (const { whole, command, quoted } of exchangesAfterSetUp(page, shell)) {
      const { output } = shell(command);
      if (quotes(quoted, output)) continue;
      // Only a writer can tell which lines an abridged quotation should keep.
      if (/^…$/m.test(quoted)) {
        console.error(`${page}: abridge this again:\n$ ${command}\n${output}`);
        process.exitCode = 1;
      } else text = text.replace(whole, () => `$ ${command}\n${output}`);
    }
    writeFileSync(join(root, page), text);
  }
});
