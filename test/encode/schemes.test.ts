import { expect, test } from 'vitest';
import { layoutJson } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { answersOf, here } from './oracle.js';

for (const [runtime, scheme, flag, file] of [
  ['csi', 'chicken', '-s', 'records-chicken.scm'],
  ['csi32', 'chicken:32', '-s', 'records-chicken.scm'],
  ['ikarus', 'vicare', '--r6rs-script', 'records-ikarus.ss'],
  ['ikarus32', 'vicare:32', '--r6rs-script', 'records-ikarus.ss'],
]) {
  describeWith(runtime)(runtime, () => {
    test('makes each record as its source says, with nothing assumed', () => {
      const [{ types }] = layoutJson(['types', here(file), '--scheme', scheme]);
      const ours = types.map(({ name, package: module, bytes, fields }) => ({
        tag: module === undefined || runtime.startsWith('ikarus') ? name : `${module}#${name}`,
        bytes,
        offsets: Object.fromEntries(fields.map((field) => [field.name, field.offset])),
      }));
      expect(ours).toEqual(answersOf(runtime, [flag, here(file)]));
      expect(types.flatMap(({ assumed }) => assumed)).toEqual([]);
    });
  });
}
