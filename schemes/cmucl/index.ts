import {
  alignUp,
  type Encodable,
  fixnumImmediate,
  interned,
  isInteger,
  type Recipe,
  rawWord,
  recipe,
  type Scheme,
  type SchemeDefinition,
  type Sym,
  TRUE,
  text,
  type Value,
} from '../../src/plugin.js';
import { references, typeByte } from '../lisp/build.js';
import { encodeCommon, runtimeConstant } from '../lisp/encode.js';
import { blocks, FUNCTION_CODE_BYTES, instances } from './blocks.js';
import { build, NIL, T, typeConstant } from './build.js';
import { collectors } from './collectors.js';
import { dialect } from './dialect.js';
import { hashTable, hashVector, spareInTable } from './hash-table.js';
import { runtimeBlocks } from './runtime-blocks.js';

function symbolRecipe(self: Sym): Recipe {
  const name = text(self.name);
  if (self.home === 'uninterned') return recipe('symbol', { fields: { name } });
  if (self.home === 'keyword')
    return recipe('symbol', { fields: { name, value: self, package: instances.package('KEYWORD') } });
  return recipe('symbol', { fields: { name, package: instances.package(self.package ?? 'COMMON-LISP-USER') } });
}

const someFunction = interned('function', () =>
  recipe('function', {
    runtimeObject: true,
    finish: (object) => object.memory.setNumber(object.slot('self'), object.address + FUNCTION_CODE_BYTES),
  }),
);

function encode(value: Encodable): Value | undefined {
  const common = encodeCommon(value, 32, instances, { fields: { 'fill pointer p': TRUE } });
  if (common !== undefined || isInteger(value)) return common;
  if (value.kind === 'symbol') return symbolRecipe(value);
  if (value.kind !== 'request') return undefined;
  switch (value.type) {
    case 'hash-vector':
      return hashVector(value.entries);
    case 'hash-table':
      return hashTable(
        { someFunction, symbol: (own) => runtimeConstant(`symbol ${own.name}`, () => symbolRecipe(own)) },
        value,
      );
    case 'closure':
      return recipe('closure', {
        count: value.freeVariables,
        fill: value.fill,
        fields: { 'entry point': someFunction },
      });
    case 'code': {
      // One constant rounds the boxed part up to an even number of words.
      const restBytes = alignUp(value.bytes, 8);
      return recipe('code', { count: 1, restBytes, fields: { 'code words': rawWord(restBytes) } });
    }
    default:
      return undefined;
  }
}

function describe(): Scheme {
  const { typeCodes } = build;
  return {
    bits: 32,
    alignment: 8,
    dialect,
    tagBits: 3,
    references: references(build),
    immediates: [
      fixnumImmediate(32, build.fixnumBits),
      {
        type: 'char',
        name: 'base-char',
        bits: [
          typeByte(build, 'base-char'),
          { name: 'code', shift: 8, width: 16, payload: true },
          { name: 'zero', shift: 24, width: 8, is: 0, label: 'zero' },
        ],
      },
    ],
    singletons: [
      { name: 'empty', word: NIL, constant: 'NIL' },
      { name: 'true', word: T, constant: 'T' },
      {
        name: 'unbound',
        word: BigInt(typeCodes['unbound-marker']),
        bits: [typeByte(build, 'unbound-marker'), { name: 'zero', shift: 8, width: 24, label: 'zero' }],
      },
    ],
    blocks: [
      ...blocks().map((block) => (block.name === 'instance' ? { ...block, spare: spareInTable } : block)),
      ...runtimeBlocks(),
    ],
    walkable: true,
    forwarding: { style: 'mark', mark: 1n },
    addresses: { heap: 0x6000_0000, static: 0x2800_1000 },
    constants: {
      lowtag_Bits: 3,
      lowtag_Mask: 7,
      type_Bits: 8,
      type_Mask: 255,
      type_EvenFixnum: 0,
      type_OddFixnum: 4,
      type_OtherImmediate0: 2,
      type_OtherImmediate1: 6,
      ...Object.fromEntries(Object.entries(typeCodes).map(([name, code]) => [typeConstant(name), code])),
      subtype_VectorNormal: 0,
      subtype_VectorValidHashing: 2,
      subtype_VectorMustRehash: 3,
    },
    encode,
  };
}

export const cmucl: SchemeDefinition = {
  name: 'cmucl',
  summary: 'CMUCL 21d on x86',
  bits: [32],
  describe,
  collectors: () => collectors,
  heapTypeReader: async () => (await import('../lisp/image-types.js')).typesInImage,
  definitionReader: async () => (await import('./source.js')).readDefinitions,
  probe: async () => (await import('./probe.js')).probe,
  crashes: {
    signs:
      /\*A[12] gc_alloc|CMUCL\shas\srun|dynamic heap space|Heap \(dynamic|KERNEL:HEAP-OVERFLOW|Dynamic Space Usage|Read-Only Space Usage|[Cc]ontrol stack (?:overflow|guard zone)|KERNEL:STACK-OVERFLOW|SIGSEGV-HANDLER|Segmentation Violation at|SIGBUS-HANDLER|GC invariant lost!|(?:GC|Size) lossage|must be no greater than \d+ MB|ensure_space: Failed|Escaped stack-allocated|invariant failed during scav/,
    backtraceSigns: /\b\d{1,5}: +\((?:LISP|KERNEL|UNIX)::/,
    format: async () => (await import('./crash.js')).crashFormat,
  },
  coreFormat: async () => (await import('./core.js')).coreFormat,
};
