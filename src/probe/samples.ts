import type { Datum } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import { readEach } from '../datum/reader.js';
import { type Argument, parseSubject } from '../encode/subject.js';
import { type ValueFlag, valueFlagOf, wordsOf } from '../encode/subject-types.js';
import type { Model } from '../model/model.js';
import { randomData } from './random-data.js';
import type { Sample } from './verify.js';

const DATA = String.raw`
  0 1 -1 536870911 536870912 -536870913 1073741824 1152921504606846976 4611686018427387904 -4611686018427387905
  18446744073709551616 -340282366920938463463374607431768211456 2/3 -18446744073709551616/3
  1.5f0 1.5d0 -0d0 #i+inf.0 #i+nan.0 #c(1 2) #c(1/2 3) #c(1.5f0 2f0) #c(1.5d0 2d0)
  #\a #\x0 #\x3bb #\x1f600 () #t #f #!eof #!void #!unbound #!bwp
  "" "a" "seven.." "eight..." #"\x3bb;\x1f600;" fresh-symbol |fresh λ| car :fresh-keyword #{gensym} (twice twice)
  (1 . 2) (1 (2 3) "four") #() #(1) #(1 2) #(1 #\a "b" 2.5d0) #1=(a . #1#) (#2="shared" #2# #3=#(#3#))
  #u8() #u8(1 2 3) #u8(1 2 3 4 5 6 7 8) #s8(-1) #u16(1 2 3) #s16(-1) #u32(1) #s32(-1) #u64(1) #s64(-1) #f32(1.5)
  #f64(1.5) #*101 #0A1 #2A((1 2 3) (4 5 6)) #S(unit) #S(point :x 1 :y 2) #S(entry :key "k" :value (1) :next #f)`;

const OBJECTS = `
  bytevector 5, weak (1), weak #(1), weak "text", weak #S(cell :x 1), weak #u16(1), pointer 0x1000,
  tagged-pointer 0x1000 label, closure 1, closure 2, closure 3, code 20 2, port, struct-type point x y,
  record point x=1 y=2, array 4, array 4 --fill-pointer 2, array 2 3, hash-vector 0, hash-vector 3,
  list 3 --fill 1.5d0, string --length 9, string --length 16 --element-type base-char --fill x,
  array 2 3 --element-type double-float, array 9 --element-type bit --fill-pointer 2 --fill 1,
  array 3 --element-type character, standard-object point x=1 y=2.5d0, standard-object unit,
  struct raw a=1 b:double-float=1.5 c:single-float=2.5 d:word=7 e:signed-word=-7 f:fixnum=3,
  struct complexes a:(complex single-float)=#c(1 2) b="two" c:(complex double-float)=#c(3 4) d:(or null double-float)=1.5,
  hash-table 0, hash-table 0 --test equal, hash-table 3 --test eq, hash-table 20, hash-table 100 --test eq,
  hash-table 100 --test equal, hash-table 9 --test equalp`;

/** With a value at the edge of each. */
const ELEMENT_TYPES = `bit 1, (mod 4) 3, (mod 5) 4, (unsigned-byte 7) 127, u8 255, (unsigned-byte 15) 9, u16 65535,
  (unsigned-byte 29) 9, (unsigned-byte 31) 9, u32 4294967295, (unsigned-byte 62) 9, (unsigned-byte 63) 9, u64 9,
  s8 -128, s16 -9, (signed-byte 30) -9, s32 -9, fixnum -9, s64 -9, single-float 1.5, double-float 1.5,
  (complex single-float) #c(1 2), (complex double-float) #c(1 2), character #\\x3bb, integer 9`;

const LABEL_LENGTH = 2000;

export function datumSample(value: Datum, { scheme }: Model): Sample {
  return { value, label: () => print(value, scheme.dialect, { maxLength: LABEL_LENGTH }) };
}

export function* randomSamples(model: Model, count: number, seed: number): Generator<Sample> {
  const data = randomData(model, seed);
  for (let i = 0; i < count; i++) yield datumSample(data.next().value, model);
}

/** What is checked when nothing is given: each type, at the lengths and values where its layout changes. */
export function* fixedSamples(model: Model): Generator<Sample> {
  const { dialect } = model.scheme;
  for (const value of readEach(DATA, dialect)) yield { ...datumSample(value, model), isOptional: true };
  const vectors = ELEMENT_TYPES.split(',').map((each) => {
    const [type, fill] = wordsOf(each);
    return `vector 5 --element-type ${type} --fill ${fill}`;
  });
  for (const line of [...OBJECTS.split(',').map((each) => each.trim()), ...vectors]) {
    const [type, ...words] = wordsOf(line);
    const args: Argument[] = [];
    const options: Partial<Record<ValueFlag, Argument>> = {};
    for (let i = 0; i < words.length; i++) {
      const flag = valueFlagOf(words[i]);
      if (flag === undefined) args.push({ text: words[i] });
      else options[flag] = { text: words[++i] };
    }
    yield { value: parseSubject(type, args, dialect, options), label: () => line, isOptional: true };
  }
}
