import { describe, expect, test } from 'vitest';
import { show } from '../../src/index.js';
import { mismatches, recording } from '../helpers/recordings.js';

const names = ['vicare-64', 'vicare-32', 'chicken-64', 'chicken-32', 'cmucl-32', 'sbcl-64', 'sbcl-32'];
names.push('chez-64', 'guile-64', 'luajit-64');
for (const release of ['2.1.1', '2.5.2', '2.6.4']) names.push(`sbcl@${release}-64`);
for (const release of ['2.2.9', '2.5.2', '2.6.4']) names.push(`sbcl@${release}-arm64`);

describe.each(names)('the recording of %s', (name) => {
  const { scheme, bits, cases } = recording(name);
  test.each(cases)('$datum', (recorded) => {
    expect(mismatches(show(recorded.datum, { scheme: `${scheme}:${bits}` }), recorded)).toEqual([]);
  });
});
