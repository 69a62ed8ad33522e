// npm run docs draws the README's pictures again, and renews the output that the docs quote.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { blocksOf, exchangesIn, PAGES, PICTURES, quotes, root, withShell } from './doc-blocks.mjs';

function renewed(page, { body, varies }, shell) {
  const exchanges = exchangesIn(body).map(({ whole, command, quoted }) => {
    const { output } = shell(command);
    if (quotes(quoted, output, varies)) return whole;
    if (!/^…$/m.test(quoted)) return `$ ${command}\n${output}`;
    // Only a writer can tell which lines an abridged quotation should keep.
    console.error(`${page}: abridge this again:\n$ ${command}\n${output}`);
    process.exitCode = 1;
    return whole;
  });
  return exchanges.join('');
}

withShell((shell) => {
  for (const [path, command] of Object.entries(PICTURES)) {
    const { status, output } = shell(command);
    if (status !== 0) throw new Error(output);
    writeFileSync(join(root, path), output);
  }
  for (const page of PAGES) {
    let text = readFileSync(join(root, page), 'utf8');
    for (const block of blocksOf(page, 'console', 'sh')) {
      // A quoted command may read a file that an `sh` block above it has made.
      if (block.language === 'sh') shell(block.body);
      else text = text.replace(block.body, () => renewed(page, block, shell));
    }
    writeFileSync(join(root, page), text);
  }
});
