import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeEachLisp, here, linesOfJson, lispOf, sorted } from './oracle.js';

const scratch = scratchDirectory();
const program = here('program.lisp');
/** The class PIN gets instances before the save. The others are first finalised by the oracle, after it. */
const PINS = `(defvar cl-user::*pins* (loop repeat 100 collect (make-instance (find-symbol "PIN" :user) :name (make-array 4321))))`;

describeEachLisp((runtime, scheme) => {
  const core = join(scratch.path, `${runtime}.core`);
  let real = [];
  beforeAll(() => {
    const saver = runtime === 'cmucl' ? 'ext:save-lisp' : 'sb-ext:save-lisp-and-die';
    lispOf(runtime).evaluate(undefined, [`(load "${program}")`, PINS, `(${saver} "${core}")`]);
    real = linesOfJson(
      lispOf(runtime).evaluate(core, [`(load "${here('describe.lisp')}")`, '(layout-oracle:describe-types)']),
    );
  }, 100_000);
  const isOurs = (type) => ['GEOMETRY', 'USER'].includes(type.package);

  test('lays out every structure and class as its source says, with nothing assumed', () => {
    const [{ types, skipped }] = layoutJson(['types', program, '--scheme', scheme]);
    expect(sorted(types)).toEqual(sorted(real.filter(isOurs)));
    expect([...types.flatMap(({ assumed }) => assumed), ...skipped]).toEqual([]);
  });

  test("its core gives the same, and the runtime's own types too", () => {
    const [{ types }] = layoutJson(['types', core]);
    expect(sorted(types)).toEqual(sorted(real));
    expect(types.length).toBeGreaterThan(200);
    expect(types.filter(({ assumed }) => assumed.length > 0)).toEqual([]);
    expect(types.findLastIndex(isOurs)).toBe(real.filter(isOurs).length - 1);
  });

  if (runtime.includes('-') && runtime !== 'sbcl-forky') return;

  test('a subject takes its definition from the core', () => {
    const [{ datum, totalBytes }] = layoutJson(['alloc', 'struct', 'point', 'y=2', '--types', core]);
    expect([datum, totalBytes]).toEqual([
      '#S(POINT :X 0.0d0 :Y 2.0d0)',
      real.find(({ name }) => name === 'POINT').bytes,
    ]);
  });

  test("inspect counts an instance's slot vector under its class, and names its slots", () => {
    const pin = real.find(({ name }) => name === 'PIN');
    const [{ structs, largest }] = layoutJson(['inspect', core, '--largest', '500']);
    // The class may have a prototype too.
    const { count, bytes } = structs.find(({ name }) => name === 'PIN');
    expect([count - (count % 100), bytes]).toEqual([100, count * pin.bytes]);
    const { reference } = largest.find(({ summary }) => summary.includes('4321'));
    const [{ path }] = layoutJson(['inspect', core, '--why', reference]);
    expect(path.slice(-3, -1).map(({ through }) => through)).toEqual(['slot vector', 'NAME']);
    const { stdout } = layout(['inspect', core, path.at(-3).reference, '--json']);
    const { words } = JSON.parse(stdout).objects.find(({ annex }) => annex === 'slot vector');
    expect(words.filter(({ role }) => role === 'payload').map(({ name }) => name)).toEqual(
      pin.fields.map(({ name }) => name),
    );
  });
});
