import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { everyTarget, furtherTargets, target } from '../../src/index.js';
import { schemeReport } from '../../src/report/scheme.js';
import { render } from '../../src/view/c-header.js';
import { layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { changed } from '../plugins/tiny.mjs';

const scratch = scratchDirectory();
const STRICT = ['-std=c11', '-Wall', '-Wextra', '-pedantic', '-Werror'];

function headerOf({ model, collectors }, summary = 'a test') {
  return [...render({ kind: 'scheme', reports: [schemeReport(model, summary, collectors)] }, { all: false })].join('');
}

const withConstants = (constants) => target(changed((scheme) => Object.assign(scheme, { constants })));

function compilerErrors(source, flags) {
  const { status, stderr } = spawnSync('gcc', [...flags, '-fsyntax-only', '-xc', '-'], {
    input: source,
    encoding: 'utf8',
  });
  return status === 0 ? '' : stderr;
}

test("Vicare's constants go by their real names", () => {
  const { stdout } = layout(['schemes', 'vicare', '--format', 'c']);
  expect(stdout).toMatch(/^#define vector_tag +0x5$/m);
  expect(stdout).toMatch(/^#define disp_vector_data +0x8$/m);
  expect(stdout).toMatch(/^#define off_vector_length +\(-0x?5\)$|^#define off_vector_length +\(-5\)$/m);
});

test('several targets are refused, and an older file is kept', () => {
  const path = scratch.write('kept.h', 'kept');
  const { status, stderr } = layout(['schemes', 'all', '-o', path]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('a C header is for one target, not 4')]);
  expect(readFileSync(path, 'utf8')).toBe('kept');
});

test('constants that C cannot hold or tell apart are refused', () => {
  expect(() => headerOf(withConstants({ 'a-b': 1, a_b: 2 }))).toThrow('would both be a_b');
  expect(() => headerOf(withConstants({ big: 2n ** 64n }))).toThrow('no C integer can hold');
});

describeWith('gcc')('in a C compiler', () => {
  test.each([...everyTarget(), ...furtherTargets()])(
    'the header of $label can be included twice, and every constant used',
    (each) => {
      const header = headerOf(each);
      const uses = [...header.matchAll(/^#define (\w+) /gm)].map(([, name]) => `(unsigned long long) ${name}`);
      expect(compilerErrors(`${header}${header}unsigned long long all[] = {${[0, ...uses]}};\n`, STRICT)).toBe('');
    },
  );

  test("code in the manner of Vicare's manual makes the words that the model does", () => {
    const program = `${headerOf(target('vicare'))}
      #include <stdio.h>
      typedef unsigned long ikptr;
      static _Alignas(16) ikptr room[4];
      int main(void) {
        ikptr count = IK_FIX(3), vector = (ikptr)room | vector_tag;
        IK_REF(vector, off_vector_length) = count;
        IK_REF(vector, off_vector_data + 0 * wordsize) = IK_FIX(10);
        IK_ITEM(vector, 1) = IK_FIX(-20);
        IK_ITEM(vector, 2) = IK_FIX(30);
        printf("%ld %d %ld", (long)IK_ALIGN(disp_vector_data + count + 1), IK_TAGOF(vector), IK_UNFIX(IK_ITEM(vector, 1)));
        for (int i = 0; i < 4; i++) printf(" %#lx", room[i]);
      }`;
    const binary = `${scratch.path}/manual`;
    expect(
      spawnSync('gcc', [...STRICT, '-o', binary, scratch.write('manual.c', program)], { encoding: 'utf8' }).stderr,
    ).toBe('');
    expect(spawnSync(binary, { encoding: 'utf8' }).stdout).toBe('48 5 -20 0x18 0x50 0xffffffffffffff60 0xf0');
  });

  test('odd names and summaries stay harmless, and extreme values keep their sign', () => {
    const constants = {
      'a b\n#error': 1,
      '9lives': 2,
      defined: 3,
      least: -(2n ** 63n),
      low: -(2 ** 31),
      top: 2n ** 63n,
    };
    const header = headerOf(withConstants(constants), '*/ /* ??/\n#error \\');
    const claims = 'a_b__error == 1 && layout_9lives == 2 && layout_defined == 3 && least < 0 && low < 0 && top > 0';
    expect(compilerErrors(`${header}_Static_assert(${claims}, "");\n`, STRICT)).toBe('');
  });
});

describeWith('gcc', 'csc')('beside the real chicken.h', () => {
  test('every constant has the same value', () => {
    const includes = spawnSync('csc', ['-cflags'], { encoding: 'utf8' }).stdout.match(/-I\S+/g) ?? [];
    const ours = headerOf(target('chicken'));
    const names = [...ours.matchAll(/^#define (\w+) /gm)].map(([, name]) => name);
    const claims = names.map((name) => `_Static_assert((C_uword) ${name} == (C_uword) OUR_${name}, "${name}");\n`);
    const calls = [...ours.matchAll(/^#define (\w+)\(n\)/gm)].flatMap(([, name]) =>
      ['0', '1', '8', '4 + 5'].map((n) => `${name}(${n})`),
    );
    claims.push(...calls.map((call) => `_Static_assert(${call} == OUR_${call}, "${call}");\n`));
    claims.push(
      ...['PAIR', 'FLONUM', 'STRING', 'CLOSURE', 'BIGNUM'].map(
        (type) => `#ifndef OUR_C_SIZEOF_${type}\n#error ${type}\n#endif\n`,
      ),
    );
    const source = `#include <chicken.h>\n${ours.replace(/^#define (\w+[ (])/gm, '#define OUR_$1')}${claims.join('')}`;
    expect(names).toContain('C_PAIR_TYPE');
    expect(compilerErrors(source, includes)).toBe('');
  });
});
