import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { decode } from '../../src/index.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';
import { findingIn, findingsIn, names, sample } from './samples.js';

const eachLine = (change) => (text) => text.trimEnd().split('\n').map(change).join('\n').concat('\n');
const two = (number) => String(number % 60).padStart(2, '0');
const prefixed = (prefix) => eachLine((line, index) => prefix(index) + line);

function wrappedAtSpaces(line) {
  const end = line.lastIndexOf(' ', 72);
  if (line.length <= 72 || end < 20) return line;
  return `${line.slice(0, end).trimEnd()}\n${wrappedAtSpaces(line.slice(end).trimStart())}`;
}

/** In the order in which they can befall a text. */
const STAGES = {
  locale: { 'decimal commas': (text) => text.replace(/(?<=\s|\[)(\d+)\.(\d+)(?=%|\s)/g, '$1,$2') },
  neighbour: {
    "another program's lines": eachLine((line, index) =>
      index % 3 === 2 ? `GET /health 200 17 0.003 from worker ${index}\n${line}` : line,
    ),
  },
  prefix: {
    syslog: prefixed((index) => `Mar  3 14:07:${two(index)} db-2 loader[4121]: `),
    journal: prefixed((index) => `2025-03-03T14:07:${two(index)}+0100 db-2 run.sh[4121]: `),
    compose: prefixed(() => 'worker-1  | '),
    kubernetes: prefixed((index) => `2025-03-03T14:07:${two(index)}.123456789Z stderr F `),
    'a CI job': prefixed((index) => `test (ubuntu)\tRun make\t2025-03-03T14:07:${two(index)}.1234567Z `),
    buildkit: prefixed((index) => `#12 ${index + 5}.31 `),
    comments: prefixed(() => ';; '),
    indentation: prefixed(() => '    '),
  },
  width: {
    'wrapping at spaces': eachLine(wrappedAtSpaces),
    'cutting at 72': eachLine((line) => line.replace(/.{72}(?=.)/g, '$&\n')),
    'cutting at 80': eachLine((line) => line.replace(/.{80}(?=.)/g, '$&\n')),
    'collapsed spaces': (text) => text.replace(/[ \t]+/g, ' '),
    'collapsed and wrapped': (text) => eachLine(wrappedAtSpaces)(text.replace(/[ \t]+/g, ' ')),
  },
  colour: { colours: eachLine((line) => `\x1b[1;31m${line.replace(/exhausted|fault/, '\x1b[0m$&\x1b[K')}\x1b[0m`) },
  quote: { quoting: prefixed(() => '> '), 'quoting twice': prefixed(() => '> > ') },
  prose: {
    prose: (text) => `Hello, it died after 2 of 3 runs:\n\n\`\`\`text\n${text}\n\`\`\`\n\nIs 16 GB too little?\n`,
  },
  ending: { CRLF: (text) => text.replaceAll('\n', '\r\n') },
};
const ALONE = {
  'a prefix of its own': prefixed((index) => `[app/web.1] (${index}) ERR: `),
  'numbered lines': prefixed((index) => `${String(index + 95).padStart(6)}\t`),
  "Docker's JSON": eachLine((line) =>
    JSON.stringify({ log: `${line}\n`, stream: 'stderr', time: '2025-03-03T14:07:00Z' }),
  ),
  'one JSON string': (text) => JSON.stringify({ level: 'error', message: `${text}\n\n` }),
  'cutting, then a prefix': (text) => STAGES.prefix.syslog(STAGES.width['cutting at 72'](text)),
  'wrapping, then a prefix and other lines': (text) =>
    STAGES.prefix.compose(STAGES.neighbour["another program's lines"](STAGES.width['wrapping at spaces'](text))),
};

async function diagnosis(text) {
  const keys =
    'kind cause scheme bits heapBytes allocatedBytes wastedBytes requestedBytes option address readings pageMap types';
  return (await findingsIn(text)).map((finding) =>
    Object.fromEntries(keys.split(' ').map((key) => [key, finding[key]])),
  );
}

describe('a dirty paste gives the diagnosis of the clean text', () => {
  const clean = {};
  beforeAll(async () => {
    for (const name of names) clean[name] = await diagnosis(sample(name));
  });

  test.each(Object.entries(Object.assign({}, ALONE, ...Object.values(STAGES))))('%s', async (_, dirty) => {
    for (const name of names) expect(await diagnosis(dirty(sample(name))).catch(String), name).toEqual(clean[name]);
  });

  test('whatever the mixture', async () => {
    const stages = Object.values(STAGES).map((stage) => fc.option(fc.constantFrom(...Object.keys(stage)), { freq: 2 }));
    const changes = Object.assign({}, ...Object.values(STAGES));
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...names), fc.tuple(...stages), async (name, chosen) => {
        const text = chosen.reduce((dirty, change) => (change === null ? dirty : changes[change](dirty)), sample(name));
        expect(await diagnosis(text)).toEqual(clean[name]);
      }),
      { numRuns: 1000 * FUZZ_FACTOR, seed: 1 },
    );
  });
});

test.each(names.filter((name) => name.startsWith('exhausted')))(
  '%s, cut off anywhere, gives nothing false',
  async (name) => {
    const text = sample(name);
    const whole = await findingIn(text);
    const tableEnd = text.search(/GC control|fatal error/);
    for (let end = text.indexOf('\n'); end < text.length; end += end < tableEnd + 400 ? 3 : 50) {
      const cut = await findingIn(text.slice(0, end));
      expect(end >= tableEnd ? [whole.cause] : [whole.cause, 'unknown'], `at ${end}`).toContain(cut.cause);
      for (const key of ['heapBytes', 'allocatedBytes', 'requestedBytes', 'pageBytes'])
        expect([whole[key], undefined], `${key} at ${end}`).toContain(cut[key]);
    }
  },
);

test('decode takes none of them for a dump, and names explain', () => {
  for (const dirty of [(text) => text, ...Object.values(STAGES.width), STAGES.prefix.syslog, STAGES.quote.quoting])
    for (const name of names) expect(() => decode(dirty(sample(name))), name).toThrow(/layout explain/);
});
