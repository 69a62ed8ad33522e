import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { root } from '../helpers/cli.js';
import { everyCollector } from '../helpers/collectors.js';

const scriptsIn = (directory) =>
  readdirSync(join(root, directory))
    .filter((name) => name.endsWith('.scm'))
    .map((name) => ({ name, text: readFileSync(join(root, directory, name), 'utf8') }));

describe.each(everyCollector)('the course on $label', ({ options, is }) => {
  test.each(scriptsIn('examples'))('$name passes', ({ text }) => {
    const { problem, error, assertions } = run(text, options);
    expect(error ?? problem).toBeUndefined();
    expect(assertions > 0 || text.includes('when-scheme')).toBe(true);
  });

  test.each(scriptsIn('examples/hazards'))('$name fails where its first line says', ({ name, text }) => {
    const [, stress, names] = /^; Fails( under --stress)? on: (.*)/.exec(text);
    const rule = stress
      ? 'stale-local'
      : name.replace(/^\d+-|\.scm$/g, '').replace('static-object', 'static-points-into-heap');
    const { problem, error } = run(text, { ...options, stress: Boolean(stress) });
    expect(error ?? problem?.rule).toBe(is(names.split(' ')) ? rule : undefined);
    if (stress) expect(run(text, options).passed).toBe(true);
  });
});
