import {
  alignUp,
  type Bits,
  EMPTY,
  type Encodable,
  interned,
  isAscii,
  isInteger,
  type Recipe,
  rawWord,
  recipe,
  type Sym,
  type Value,
} from '../../src/plugin.js';
import type { Build } from '../lisp/build.js';
import { encodeCommon, hashEntries, mixedHash } from '../lisp/encode.js';
import type { Instances } from '../lisp/instances.js';
import { CODE_HEAD_WORDS, packageIds } from './blocks.js';

/** In the header's flags, which start at bit 19: `+vector-shareable+` and `+vector-alloc-mixed-region-bit+`. */
const SHAREABLE = 0x20_0000 >> 19;
const MIXED_REGION = 0x1000_0000 >> 19;
const HASH_SEED = 238_625_159n;
const LEAST_TABLE_SIZE = 7;

/** `compute-symbol-hash`: the name's hash, inverted. */
function symbolHash(name: string, bits: Bits): bigint {
  const greatestFixnum = bits === 64 ? 2n ** 62n - 1n : 2n ** 29n - 1n;
  const mixed = mixedHash(
    Array.from(name, (character) => character.codePointAt(0) ?? 0),
    HASH_SEED,
    bits,
  );
  return ~(mixed ^ (mixed << 15n)) & greatestFixnum;
}

/** How one build makes the objects that are particular to SBCL. */
export class SbclEncoding {
  /** The word in a symbol that has no value and in an empty hash slot. */
  private readonly unbound: Value;

  constructor(
    private readonly build: Build,
    private readonly instances: Instances,
    unboundWord: bigint,
  ) {
    this.unbound = rawWord(unboundWord);
  }

  encode(value: Encodable): Value | undefined {
    const common = encodeCommon(value, this.build.bits, this.instances, { bits: { 'has fill pointer': 1 } });
    if (common !== undefined || isInteger(value)) return common;
    if (value.kind === 'symbol') return this.symbol(value);
    if (value.kind !== 'request') return undefined;
    if (value.type === 'hash-vector') return this.hashVector(value.entries);
    if (value.type === 'closure') return this.closure(value.freeVariables, value.fill);
    return value.type === 'code' ? this.code(value.bytes) : undefined;
  }

  /** The reader gives an interned symbol a base string as its name where it can. Only interning hashes a symbol. */
  private symbol(self: Sym): Recipe {
    const isInterned = self.home !== 'uninterned';
    const block = isInterned && isAscii(self.name) ? 'simple-base-string' : 'simple-character-string';
    const id = self.home === 'keyword' ? packageIds.keyword : isInterned ? packageIds.user : packageIds.none;
    return recipe('symbol', {
      bits: { 'package id': id },
      fields: {
        name: recipe(block, { bits: { flags: SHAREABLE }, elements: self.name }),
        value: self.home === 'keyword' ? self : this.unbound,
        'package id': id,
      },
      // Sizing a file never gets this far, so it does not pay for hashes.
      finish: (object) => {
        const hash = isInterned ? symbolHash(self.name, this.build.bits) : 0;
        object.memory.setWord(object.slot('hash'), object.model.immediates.fixnumWord(hash));
      },
    });
  }

  private hashVector(entries: number): Recipe {
    // A table gets a vector of its own with its first entry. Until then it has this constant.
    if (entries === 0) return recipe('simple-vector', { bits: { flags: SHAREABLE }, elements: [0, 0, EMPTY] });
    const size = Math.max(LEAST_TABLE_SIZE, entries);
    const unused = new Array<Value>(2 * (size - entries)).fill(this.unbound);
    return recipe('kv-vector', {
      bits: { 'address hashing': 1, flags: MIXED_REGION },
      elements: [entries, 0, ...hashEntries(entries), ...unused, EMPTY],
    });
  }

  private closure(count: number, fill: Recipe['fill']): Recipe {
    const layout: Recipe['fields'] = this.build.bits === 64 ? { header: this.instances.layout('FUNCTION') } : {};
    const entry = interned('function', () =>
      recipe('simple-fun', {
        runtimeObject: true,
        fields: layout,
        finish: (object) => object.memory.setNumber(object.slot('self'), object.address + object.size),
      }),
    );
    return recipe('closure', { count, fill, fields: { ...layout, 'entry point': entry } });
  }

  private code(bytes: number): Recipe {
    const wordBytes = this.build.bits / 8;
    const restBytes = alignUp(bytes, 2 * wordBytes);
    return recipe('code', {
      restBytes,
      bits: { 'total words': CODE_HEAD_WORDS + restBytes / wordBytes },
      fields: { 'boxed bytes': CODE_HEAD_WORDS * wordBytes },
    });
  }
}
