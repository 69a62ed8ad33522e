import { describe, expect, test } from 'vitest';
import { layoutJson } from '../support/cli.js';
import { describeWith, which } from '../support/installed.js';
import { describedBy, here, sorted } from './oracle.js';

const OPTIONAL = {
  'sbcl-bullseye': 'sbcl@2.1.1',
  'sbcl-trixie': 'sbcl@2.5.2',
  'sbcl-forky': 'sbcl@latest',
  'sbcl-bullseye-arm64': 'sbcl@2.1.1:arm64',
  'sbcl-bookworm-arm64': 'sbcl:arm64',
  'sbcl-trixie-arm64': 'sbcl@2.5.2:arm64',
  'sbcl-forky-arm64': 'sbcl@latest:arm64',
};

for (const [runtime, scheme] of Object.entries({ sbcl: 'sbcl', sbcl32: 'sbcl:32', cmucl: 'cmucl', ...OPTIONAL })) {
  if (runtime in OPTIONAL && which(runtime) === undefined) continue;
  (runtime in OPTIONAL ? describe : describeWith(runtime))(runtime, () => {
    test('lays out every structure and class as its source says, with nothing assumed', () => {
      const program = here('program.lisp');
      const [{ types, skipped }] = layoutJson(['types', program, '--scheme', scheme]);
      expect(sorted(types)).toEqual(sorted(describedBy(runtime, `(load "${program}")`)));
      expect([...types.flatMap(({ assumed }) => assumed), ...skipped]).toEqual([]);
    });
  });
}
