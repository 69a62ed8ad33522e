// Compiles a `*-loops.ts` to WebAssembly. Such a file is TypeScript that AssemblyScript accepts too: it imports nothing,
// and its functions take `int`s, numbers and typed arrays. In WebAssembly an array is just its address, with no length.
import { readFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const INT = 'type int = number;';

const arrayClass = (name, stored, value = 'i32') => `@unmanaged class ${name} {
  @inline @operator('[]') get(at: i32): ${value} { return load<${stored}>(changetype<i32>(this) + (at << alignof<${stored}>())); }
  @inline @operator('[]=') set(at: i32, value: ${value}): void { store<${stored}>(changetype<i32>(this) + (at << alignof<${stored}>()), value); }
}`;

/** Takes the place of `INT`, on one line, so that errors keep their line numbers. */
const PRELUDE = [
  'type int = i32;',
  arrayClass('Int32Array', 'i32'),
  arrayClass('Uint32Array', 'u32', 'u32'),
  arrayClass('Float64Array', 'f64', 'f64'),
  `namespace Math {
    @inline export function imul(a: i32, b: i32): i32 { return a * b; }
    @inline export function min(a: i32, b: i32): i32 { return a < b ? a : b; }
    @inline export function trunc(a: f64): i32 { return i32(i64(a)); }
    @inline export function clz32(a: i32): i32 { return clz(a); }
  }`,
]
  .join(' ')
  .replaceAll('\n', ' ');

export async function wasmOf(path) {
  const source = readFileSync(path, 'utf8')
    .replace(INT, PRELUDE)
    .replace(/^(export )?enum /gm, 'const enum ')
    .replace(/^(export )?function /gm, '@inline $&');
  const { error, stderr, binary } = await asc.compileString(source, {
    optimizeLevel: 3,
    runtime: 'stub',
    importMemory: true,
    noExportMemory: true,
  });
  if (error) throw new Error(`${path}: ${stderr}`);
  return binary;
}
