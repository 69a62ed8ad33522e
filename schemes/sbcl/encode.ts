import {
  alignUp,
  EMPTY,
  type Encodable,
  type HashTableRequest,
  isInteger,
  type Recipe,
  rawWord,
  recipe,
  symbol,
  TRUE,
  type Value,
} from '../../src/plugin.js';
import { encodeCommon, type FillPointerMark, hashEntries, runtimeConstant } from '../lisp/encode.js';
import type { Instances } from '../lisp/instances.js';
import { vectorFlags } from './array-headers.js';
import type { SbclBuild } from './build.js';
import { codeHeadWords } from './functions.js';
import { hashTable, MIXED_REGION_BIT } from './hash-table.js';
import { symbolRecipe } from './symbols.js';

/** The pairs that a table which is searched from end to end starts with. */
const FLAT_TABLE_SIZE = 8;

/** How one build makes the objects that are particular to SBCL. */
export class SbclEncoding {
  /** The word in a symbol that has no value and in an empty hash slot. */
  private readonly unbound: Value;
  private readonly fillPointerMark: FillPointerMark;

  constructor(
    private readonly build: SbclBuild,
    private readonly instances: Instances,
    unboundWord: bigint,
  ) {
    this.unbound = rawWord(unboundWord);
    this.fillPointerMark =
      build.arrayRankShift === undefined ? { fields: { 'fill pointer p': TRUE } } : { bits: { 'has fill pointer': 1 } };
  }

  encode(value: Encodable): Value | undefined {
    const common = encodeCommon(value, this.build.bits, this.instances, this.fillPointerMark);
    if (common !== undefined || isInteger(value)) return common;
    if (value.kind === 'symbol') return symbolRecipe(this.build, this.instances, this.unbound, value);
    if (value.kind !== 'request') return undefined;
    if (value.type === 'hash-vector') return this.hashVector(value.entries);
    if (value.type === 'hash-table') return this.hashTable(value);
    if (value.type === 'closure') return this.closure(value.freeVariables, value.fill);
    return value.type === 'code' ? this.code(value.bytes) : undefined;
  }

  /** That of an EQ table which was made with room for its entries. */
  private hashVector(entries: number): Recipe {
    const { build } = this;
    // A table gets a vector of its own with its first entry. Until then it has this constant.
    if (entries === 0 && build.sharesEmptyTable)
      return recipe('simple-vector', {
        bits: { flags: vectorFlags(build, build.shareableBit) },
        elements: [0, 0, EMPTY],
      });
    const used = [entries, 0, ...hashEntries(entries)];
    const isFlat = entries <= build.flatTableLimit;
    if (isFlat && entries <= build.leastTableSize && build.flatTableLimit > 0)
      return recipe('simple-vector', { elements: used, count: 2 * FLAT_TABLE_SIZE + 3 });
    const unused = new Array<Value>(2 * Math.max(0, build.leastTableSize - entries)).fill(this.unbound);
    return recipe('kv-vector', {
      bits: {
        'address hashing': Number(!isFlat),
        flags: build.tablesOnMixedPages ? vectorFlags(build, MIXED_REGION_BIT) : 0,
      },
      elements: [...used, ...unused, EMPTY],
    });
  }

  private hashTable(request: HashTableRequest): Recipe {
    const { build, instances, unbound } = this;
    const own = (name: string): Value =>
      runtimeConstant(`symbol ${name}`, () => symbolRecipe(build, instances, unbound, symbol(name)));
    return hashTable(build, { instances, unbound, someFunction: this.someFunction(), symbol: own }, request);
  }

  private functionLayout(): Recipe['fields'] {
    return this.build.compactInstanceHeader ? { header: this.instances.layout('FUNCTION') } : {};
  }

  /** It stands in for any compiled function. */
  private someFunction(): Value {
    return runtimeConstant('function', () =>
      recipe('simple-fun', {
        fields: this.functionLayout(),
        finish: (object) =>
          object.memory.setNumber(
            object.slot('self'),
            this.build.closureHoldsEntryPoint ? object.address + object.size : object.reference,
          ),
      }),
    );
  }

  private closure(count: number, fill: Recipe['fill']): Recipe {
    return recipe('closure', { count, fill, fields: { ...this.functionLayout(), 'entry point': this.someFunction() } });
  }

  private code(bytes: number): Recipe {
    const wordBytes = this.build.bits / 8;
    const [headWords, restBytes] = [codeHeadWords(this.build), alignUp(bytes, 2 * wordBytes)];
    const boxedWords = alignUp(headWords, 2);
    return recipe('code', {
      count: boxedWords - headWords,
      restBytes,
      bits: { 'total words': boxedWords + restBytes / wordBytes },
      fields: { 'boxed bytes': boxedWords * wordBytes },
    });
  }
}
