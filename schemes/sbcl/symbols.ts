/** A symbol's block, and how a fresh one is filled in. */
import {
  type BitField,
  type Block,
  type Decoded,
  EMPTY,
  type Field,
  type HeapObject,
  isAscii,
  type Memory,
  type Recipe,
  rawWord,
  recipe,
  type Sym,
  symbol,
  type Value,
} from '../../src/plugin.js';
import { header, slot, wordsField } from '../lisp/build.js';
import { mixedHash } from '../lisp/encode.js';
import type { Instances } from '../lisp/instances.js';
import { symbolIn } from '../lisp/symbols.js';
import { vectorFlags } from './array-headers.js';
import { hasWideHeaders, type SbclBuild } from './build.js';

/** A symbol names its package by number. These are fixed; any other package gets the next free one. */
const [NO_PACKAGE, USER_PACKAGE] = [0, 3];
const ONE_AT_A_TIME_SEED = 238_625_159n;
const FNV = { basis: 2_166_136_261n, prime: 16_777_619n };
/** In a salted hash: the bits that come from the symbol's address. */
export const SALT = { shift: 22, width: 10 };

/** Where symbols can be augmented, these are: the extra slot is for the compiler. */
const SPECIAL_OPERATORS = `BLOCK CATCH EVAL-WHEN FLET FUNCTION GO IF LABELS LET LET* LOAD-TIME-VALUE LOCALLY MACROLET
  MULTIPLE-VALUE-CALL MULTIPLE-VALUE-PROG1 PROGN PROGV QUOTE RETURN-FROM SETQ SYMBOL-MACROLET TAGBODY THE THROW
  UNWIND-PROTECT`.split(/\s+/);
const USUAL_PACKAGE = /^(CL|COMMON-LISP)(-USER)?$/;

/** For a memory whose packages have been found: the name of the one with a number. */
export const packageNames = new WeakMap<Memory, (id: number | undefined) => string | undefined>();

/** Undefined if it has none, or if nothing in the memory names it. */
export function homeOf(build: SbclBuild, object: HeapObject): string | undefined {
  if (object.shape.place('package') !== undefined) {
    const home = object.follow('package');
    return home?.shape.type === 'package' && home.count > 0 ? home.follow(0)?.text() : undefined;
  }
  const id = packageIdOf(build, object);
  return id === build.keywordPackageId ? 'KEYWORD' : packageNames.get(object.memory)?.(id);
}

function packageIdOf({ packageIn }: SbclBuild, object: HeapObject): number | undefined {
  return packageIn === 'slot' ? object.fixnum('package id') : object.bits('package id');
}

function decodeSymbol(build: SbclBuild, object: HeapObject): Decoded | undefined {
  const name = object.text();
  if (name === undefined) return undefined;
  const isHomeless =
    object.shape.place('package') === undefined
      ? packageIdOf(build, object) === NO_PACKAGE
      : object.word('package') === build.nil;
  return isHomeless ? symbol(name, 'uninterned') : symbolIn(homeOf(build, object), name);
}

function headerBits(build: SbclBuild): BitField[] {
  const { packageIn, slots, symbolsWithLength } = build;
  const tlsIndex = hasWideHeaders(build) ? [{ name: 'tls index', shift: 32, width: 32 }] : [];
  if (typeof packageIn === 'number') {
    const flags = { name: 'flags', shift: packageIn === 8 ? 24 : 8, width: 8 };
    return [{ name: 'package id', shift: packageIn, width: 16 }, flags, ...tlsIndex];
  }
  const initial = symbolsWithLength === 'all' ? slots.symbol.length : 0;
  const words = wordsField(build.augmentedSymbols ? { counts: initial } : { initial }, 8);
  const label = (count: bigint): string => (count === 0n ? 'unused' : `${count} words after the header`);
  return [{ ...words, label }, { name: 'flags', shift: 16, width: 16 }, ...tlsIndex];
}

function fieldOf(build: SbclBuild, name: string): Field {
  const plain = slot(
    name.replace('-', ' '),
    `symbol-${name}`,
    name === 'info' || name === 'package' ? EMPTY : undefined,
  );
  if (name === 'name' && build.packageIn === 'name') {
    const reference = { name: 'name', shift: 0, width: 48, reference: true };
    return { ...plain, bits: [reference, { name: 'package id', shift: 48, width: 16 }] };
  }
  if (name !== 'hash' || build.symbolHash !== 'salted') return plain;
  const bits = [
    { name: 'low bits', shift: 0, width: SALT.shift },
    { name: 'salt', ...SALT, label: 'salt, which differs in each process' },
    { name: 'name hash', shift: 32, width: 32 },
  ];
  return { ...plain, kind: 'raw', bits: hasWideHeaders(build) ? bits : undefined };
}

export function symbolBlock(build: SbclBuild): Block {
  return {
    type: 'symbol',
    tag: build.lowtags.other,
    fields: [header(build, 'symbol', headerBits(build)), ...build.slots.symbol.map((name) => fieldOf(build, name))],
    elements: build.augmentedSymbols ? { name: 'extra slot', kind: 'value' } : undefined,
    decode: (object) => decodeSymbol(build, object),
    // A symbol that has one keeps it in a pair, before what the compiler knows of it.
    properties(object) {
      const info = object.follow('info');
      return info?.shape.type === 'pair' ? info.follow('car') : undefined;
    },
  };
}

/** The word in the hash slot: the hash of the name, inverted. */
function hashWord({ bits, fixnumBits, stringHash, symbolHash, symbolHashMask }: SbclBuild, name: string): bigint {
  const codes = Array.from(name, (character) => character.codePointAt(0) ?? 0);
  let hash = stringHash === 'fnv' ? FNV.basis : mixedHash(codes, ONE_AT_A_TIME_SEED, bits);
  if (stringHash === 'fnv') for (const code of codes) hash = BigInt.asUintN(bits, (hash ^ BigInt(code)) * FNV.prime);
  else hash ^= hash << 15n;
  if (symbolHash === 'salted') return (BigInt.asUintN(32, ~hash) << 32n) ^ symbolHashMask;
  return BigInt.asUintN(bits - fixnumBits - 1, ~hash) << BigInt(fixnumBits);
}

/** The reader gives an interned symbol a base string as its name where it can. */
export function symbolRecipe(build: SbclBuild, instances: Instances, unbound: Value, self: Sym): Recipe {
  const { home, name } = self;
  const isInterned = home !== 'uninterned';
  const isNarrow = (isInterned || build.narrowGensymNames) && isAscii(name);
  const id = home === 'keyword' ? build.keywordPackageId : isInterned ? USER_PACKAGE : NO_PACKAGE;
  const fields: Record<string, Value> = {
    name: recipe(isNarrow ? 'simple-base-string' : 'simple-character-string', {
      bits: { flags: vectorFlags(build, build.shareableBit) },
      elements: name,
    }),
    value: home === 'keyword' ? self : unbound,
    'package id': id,
  };
  if (isInterned && build.slots.symbol.includes('package'))
    fields.package = instances.package(home === 'keyword' ? 'KEYWORD' : (self.package ?? 'COMMON-LISP-USER'));
  if (build.symbolHash === 'salted') fields.hash = rawWord(0);
  // Keywords, and names that look like those of special variables, are made in immobile space.
  const hasOwnLength =
    build.symbolsWithLength === 'immobile' && (home === 'keyword' || (isInterned && /^\*(.*\*)?$/s.test(name)));
  const isAugmented =
    build.augmentedSymbols &&
    home === 'interned' &&
    USUAL_PACKAGE.test(self.package ?? 'CL') &&
    SPECIAL_OPERATORS.includes(name);
  return recipe('symbol', {
    elements: isAugmented ? [0] : undefined,
    bits: hasOwnLength ? { 'package id': id, words: build.slots.symbol.length } : { 'package id': id },
    fields,
    // Sizing a file never gets this far, so it does not pay for hashes.
    finish: (object) => {
      if (isInterned || build.symbolHash !== 'interned')
        object.memory.setWord(object.slot('hash'), hashWord(build, name));
    },
  });
}
