// Usage: node .ci/one-thread.mjs CORE NEW-CORE
// Copies a core of 32-bit SBCL so that the copy starts no finalizer thread. qemu gives all threads one descriptor table,
// so a second thread takes over the first one's thread-local storage. SBCL starts it before it reads its arguments,
// which is why the file is edited: no Lisp code could be trusted to run and save it.
import { readFileSync, writeFileSync } from 'node:fs';

const [DIRECTORY, PAGE_BYTES, OTHER_POINTER] = [3861, 4096, 7];
const SYMBOL = { header: 0x26, fdefn: 12, name: 20 };
const FDEFN = { function: 8, end: 16 };

const core = readFileSync(process.argv[2]);
const word = (offset) => core.readUInt32LE(offset);
const bytesOf = (number) => Buffer.from(Uint32Array.of(number).buffer);

let directory = 4;
while (word(directory) !== DIRECTORY) directory += 4 * word(directory + 4);
const spaces = Array.from({ length: (word(directory + 4) - 2) / 5 }, (_, index) => {
  const [, words, page, address] = [0, 1, 2, 3].map((field) => word(directory + 8 + 20 * index + 4 * field));
  return { offset: (page + 1) * PAGE_BYTES, address, bytes: 4 * words };
});

function translate(place, from, to) {
  const space = spaces.find((each) => place >= each[from] && place < each[from] + each.bytes);
  return place - space[from] + space[to];
}

function* occurrences(bytes) {
  for (let at = core.indexOf(bytes); at >= 0; at = core.indexOf(bytes, at + 1)) yield at;
}

/** The offset in the file of the function cell of the symbol with this name. */
function fdefnOf(name) {
  for (const length of occurrences(Buffer.concat([bytesOf(4 * name.length), Buffer.from(name)]))) {
    for (const slot of occurrences(bytesOf(translate(length - 4, 'offset', 'address') + OTHER_POINTER))) {
      const symbol = slot - SYMBOL.name;
      if (core[symbol] === SYMBOL.header && word(symbol + SYMBOL.fdefn) !== 0)
        return translate(word(symbol + SYMBOL.fdefn) - OTHER_POINTER, 'address', 'offset');
    }
  }
  throw new Error(`${process.argv[2]} has no function ${name}`);
}

const harmless = fdefnOf('VALUES');
for (const name of ['FINALIZER-THREAD-START', 'FINALIZER-THREAD-STOP'])
  core.copy(core, fdefnOf(name) + FDEFN.function, harmless + FDEFN.function, harmless + FDEFN.end);
writeFileSync(process.argv[3], core);
