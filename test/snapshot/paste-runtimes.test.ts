/** Dumps that gdb and xxd make of the heaps of running systems. */
import { execSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { firstOf } from './paste-support.js';
import { PLAIN_DATA, RUNTIMES, whileStopped } from './stopped-runtimes.js';

const scratch = scratchDirectory();
const ONE_BLOCK = ['#(10 20 30)', '"hello, world"'];
const FORMATS = { gx: 8, wx: 4, bx: 1 };
const WINDOW_BYTES = 128;

/** Takes any word for an address, as a person would, and saves the pages that the data may be on. */
const savePages = (wordBytes) => `python
memory, level, pages = gdb.selected_inferior(), {int(gdb.parse_and_eval('$all'))}, set()
for words in [12, 5, 5, 5, 5, 5, 5]:
    found = set()
    for address in {word & -${wordBytes} for word in level if word > 65536}:
        try:
            near = bytes(memory.read_memory(address - ${wordBytes}, (words + 1) * ${wordBytes}))
        except gdb.MemoryError:
            continue
        pages |= {address - ${wordBytes} & -4096, address + 64 & -4096}
        found |= {int.from_bytes(near[at:at + ${wordBytes}], 'little') for at in range(0, len(near), ${wordBytes})}
    level = found
for page in pages:
    try:
        gdb.execute('dump binary memory %#x %#x %#x' % (page, page, page + 4096))
    except gdb.MemoryError:
        pass
end`;

/** Prints each datum's reference and the memory there in each format. */
function commandsFor({ scheme, bits }) {
  const wordBytes = bits / 8;
  const block = (reference) => `(${reference} & ~${scheme === 'chicken' ? wordBytes - 1 : 2 * wordBytes - 1}UL)`;
  const firstSlot = `${block('$all')} + ${/sbcl|cmucl/.test(scheme) ? 2 * wordBytes : wordBytes}`;
  return [
    ...Array.from({ length: PLAIN_DATA.length }, (_, index) => [
      `set $it = ((unsigned long *) (${firstSlot}))[${index}]`,
      'printf "== %#lx\\n", $it',
      ...Object.entries(FORMATS).flatMap(([format, bytes]) => [
        'echo --\\n',
        `x/${WINDOW_BYTES / bytes}${format} ${block('$it')}`,
      ]),
    ]).flat(),
    savePages(wordBytes),
  ];
}

for (const runtime of RUNTIMES) {
  const { scheme, bits, command } = runtime;
  describeWith(
    'gdb',
    'xxd',
    command,
  )(`${scheme}:${bits}`, () => {
    let [data, heap] = [];
    beforeAll(() => {
      const { output, directory } = whileStopped(runtime, scratch.path, commandsFor(runtime));
      data = output
        .split(/^== /m)
        .slice(1)
        .map((part) => ({ at: part.split('\n')[0], dumps: part.split(/^--$/m).slice(1) }));
      heap = execSync('for page in 0x*; do xxd -a -o $page $page; done', { cwd: directory, maxBuffer: 2 ** 28 });
    });

    test.each(ONE_BLOCK)('%s in each of the formats', async (datum) => {
      const { at, dumps } = data[PLAIN_DATA.indexOf(datum)];
      const answer = { scheme, bits, datum, root: at };
      expect(dumps).toHaveLength(3);
      for (const dump of dumps) {
        expect(await firstOf(dump, { at, scheme: `${scheme}:${bits}` })).toMatchObject(answer);
        expect((await firstOf(dump, { scheme: `${scheme}:${bits}` })).readings).toContainEqual(
          expect.objectContaining({ datum, root: at }),
        );
      }
      expect(await firstOf(dumps[bits === 64 ? 0 : 1], { at })).toMatchObject(answer);
    });

    test('data that are spread over many pages', async () => {
      const text = String(heap);
      for (const [index, datum] of PLAIN_DATA.entries()) {
        const { at } = data[index];
        expect(await firstOf(text, { at, scheme })).toMatchObject({ bits, datum, root: at });
      }
    });
  });
}
