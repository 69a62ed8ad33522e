import { instance } from '@viz-js/viz';
import { describe, expect, it } from 'vitest';
import { escapeXml } from '../../src/document/escape.js';
import { code, literal, prose } from '../../src/document/markdown.js';
import { layout, layoutJson } from '../helpers/cli.js';

const viz = await instance();

function draw(format, args, options) {
  const { status, stdout, stderr } = layout([...args, '--format', format], options);
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

/** What Graphviz makes of some DOT: its edges, and every text that it would draw. */
function laidOut(dot) {
  const { objects, edges = [] } = viz.renderJSON(dot);
  // Its JSON holds texts half unescaped, so they are read from its SVG.
  const named = { lt: '<', gt: '>', quot: '"', amp: '&' };
  const texts = [...viz.renderString(dot, { format: 'svg' }).matchAll(/>([^<]*)<\/text>/g)].map(([, text]) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, (_, number, entity) => named[entity] ?? String.fromCodePoint(number)),
  );
  const name = (id) => objects.find(({ _gvid }) => _gvid === id).name;
  return { texts, edges: edges.map(({ tail, head }) => `${name(tail)} ${name(head)}`) };
}

function tablesIn(markdown) {
  const cellsOf = (line) => line.slice(2, -2).split(' | ');
  const blocks = markdown.trimEnd().split('\n\n');
  return blocks.filter((block) => block.startsWith('|')).map((block) => block.split('\n').map(cellsOf));
}

describe('escapeXml', () => {
  it('leaves no markup, control or character that XML forbids', () => {
    expect(escapeXml(`</a>]]>&"'`)).toBe('&lt;/a&gt;]]&gt;&amp;&quot;&#39;');
    expect(escapeXml('\0\x1b\n\ud800\uffff\u202e')).toBe('\\x0;\\x1B;\\xA;\\xD800;\\xFFFF;\\x202E;');
    expect(escapeXml('λ 日本 😀')).toBe('λ 日本 😀');
  });
});

describe('dot', () => {
  it('has an edge for the root and for each reference, cycles too, with targets kept apart', () => {
    const args = ['show', '#1=#(#1# "a" (1 . #1#))', '--scheme', 'vicare,vicare@0.4,chicken:32,cmucl,sbcl'];
    const expected = layoutJson(args).flatMap(({ objects }, i) => [
      `t${i} t${i}_${objects[0].address}`,
      ...objects.flatMap(({ address, words }) =>
        words.filter(({ target }) => target).map(({ target }) => `t${i}_${address} t${i}_${target}`),
      ),
    ]);
    expect(expected).toHaveLength(25);
    expect(laidOut(draw('dot', args)).edges.sort()).toEqual(expected.sort());
  });

  it("keeps a user's text as text", () => {
    for (const datum of ['"</td> ]]> &amp; a|b `{x}` \\\\N \\\\G \\n \\x1B;"', '"]"']) {
      const args = ['show', datum, '--scheme', 'chicken'];
      expect(laidOut(draw('dot', args)).texts).toContain(`chicken, 64-bit: ${layoutJson(args)[0].datum}`);
    }
  });

  it('draws refusals, immediates and readings', () => {
    const { texts } = laidOut(draw('dot', ['diff', '1/3', '--scheme', 'chicken@manual,sbcl']));
    expect(texts.join('\n')).toMatch(/has no ratio/);
    expect(laidOut(draw('dot', ['show', '42', '--scheme', 'sbcl'])).texts).toContain('word 0x0000000000000054');
    expect(laidOut(draw('dot', ['decode', '0x54', '--scheme', 'sbcl'])).texts).toContain('fixnum 42');
  });
});

describe('markdown', () => {
  it('sets as code whatever could be markup, a link or a mention', () => {
    for (const text of ['*a*', '_a_', '<b>', '[a](b)', '@me', '#12', ':smile:', 'www.a.org', '$x$', '\\N', '~a~'])
      expect([literal(text), prose(`see ${text}`)]).toEqual([`\`${text}\``, `see \`${text}\``]);
    expect(code('a|`<b>\n')).toBe('<code>a&#124;&#96;&#60;b&#62;&#92;xA;</code>');
    expect(literal('fixnum 42')).toBe('fixnum 42');
  });

  it.each([
    ['show', '("a|b" |`| "</table>\\n")', '--scheme', 'all'],
    ['diff', '#("|" 1/3)', '--scheme', 'chicken@manual,sbcl,cmucl'],
    ['decode', '0x54', '--scheme', 'all', '--all'],
    ['size', '(a "b")'],
    ['size', '(a)', '--scheme', 'all'],
    ['gc', '("a|b")', '--scheme', 'all', '--all'],
    ['gc', '--workload', 'tree:8', '--times', '20'],
    ['schemes', '--all'],
    ['schemes', 'all'],
  ])('has only regular tables for %s %s', (...args) => {
    const tables = tablesIn(draw('markdown', args));
    expect(tables.length).toBeGreaterThan(0);
    for (const [head, rule, ...rows] of tables) {
      expect(rule.join('')).toMatch(/^[-:]+$/);
      for (const row of [rule, ...rows]) expect(row).toHaveLength(head.length);
      expect(rows.flat().join('')).not.toMatch(/\|/);
    }
  });

  it('lists the words that the JSON has', () => {
    const args = ['alloc', 'vector', '40', '--fill', '7', '--scheme', 'sbcl'];
    const words = (...more) =>
      tablesIn(draw('markdown', [...args, ...more]))
        .at(-1)
        .slice(2);
    expect(words('--all').map((row) => BigInt(row[3].slice(1, -1)))).toEqual(
      layoutJson(args)[0].objects[0].words.map(({ value }) => BigInt(value)),
    );
    expect(words().map(([first]) => first)).toContain('… 35 more');
  });
});

describe.each(['svg', 'dot'])('%s of something huge', (format) => {
  it('folds a long vector, and stays bounded with --all', () => {
    const args = ['alloc', 'vector', '200000', '--scheme', 'chicken'];
    expect(draw(format, args)).toContain('… 199,994 more');
    expect(draw(format, [...args, '--all'])).toContain('… 198,978 more');
  });

  it('folds a long list, and stays bounded with --all', () => {
    const input = `(${'0 '.repeat(20_000)})`;
    expect(draw(format, ['show', '-f', '-'], { input })).toContain('… 19,984 more');
    expect(draw(format, ['show', '-f', '-', '--all'], { input })).toContain('… 19,000 more (too many for a picture');
  });
});
