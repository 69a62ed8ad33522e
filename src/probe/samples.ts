import type { Datum } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import { readEach } from '../datum/reader.js';
import { parseSubject } from '../encode/subject.js';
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
  record point x=1 y=2, array 4, array 4 --fill-pointer 2, array 2 3, hash-vector 0, hash-vector 3`;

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
  for (const line of OBJECTS.split(',').map((each) => each.trim())) {
    const [subject, fillPointer] = line.split(' --fill-pointer ');
    const [type, ...words] = subject.split(/ (?![^(]*\))/);
    const options = { fillPointer: fillPointer === undefined ? undefined : { text: fillPointer } };
    const value = parseSubject(
      type,
      words.map((text) => ({ text })),
      dialect,
      options,
    );
    yield { value, label: () => line, isOptional: true };
  }
}
