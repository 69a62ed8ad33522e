/** Conses, boxed numbers and foreign pointers. */
import { type Block, type Field, floatField, fromTwosComplement, paddingField } from '../../src/plugin.js';
import { type Build, fixedHeader, header, offset, slot, wordsField } from './build.js';

export function consBlock(build: Build): Block {
  return {
    type: 'pair',
    name: 'cons',
    tag: build.lowtags.list,
    fields: [slot('car', 'cons-car'), slot('cdr', 'cons-cdr')],
  };
}

/** A block behind an other-pointer whose header counts its fields' words. */
export function fixedBlock(
  build: Build,
  type: string,
  name: string,
  fields: readonly Field[],
  headerType = name,
): Block {
  const bytes = fields.reduce(
    (sum, { float }) => sum + (float === undefined ? build.bits / 8 : float === 'double' ? 8 : 4),
    0,
  );
  return {
    type,
    name,
    tag: build.lowtags.other,
    fields: [fixedHeader(build, headerType, bytes / (build.bits / 8)), ...fields],
  };
}

export function numberBlocks(build: Build): Block[] {
  const isNarrow = !build.immediateSingleFloat;
  const filler = paddingField('filler');
  const float = (name: string, precision: 'single' | 'double', stem: string): Field => ({
    ...floatField(name, precision),
    constants: offset(stem),
  });
  const parts = (precision: 'single' | 'double'): Field[] => [
    float('real', precision, `complex-${precision}-float-real`),
    float('imaginary', precision, `complex-${precision}-float-imag`),
  ];
  const doubleFields = [...(isNarrow ? [filler] : []), float('value', 'double', 'double-float-value')];
  const double = fixedBlock(build, 'flonum', 'double-float', doubleFields);
  return [
    build.doubleLacksLength ? { ...double, fields: [fixedHeader(build, 'double-float', 0), ...doubleFields] } : double,
    ...(isNarrow
      ? [fixedBlock(build, 'single-float', 'single-float', [float('value', 'single', 'single-float-value')])]
      : []),
    {
      type: 'bignum',
      tag: build.lowtags.other,
      fields: [header(build, 'bignum', [wordsField({ counts: 0 }, build.bits - 8)])],
      elements: { name: 'digit', kind: 'raw', constants: offset('bignum-digits') },
      decode: (object) => fromTwosComplement(object.elementBytes()),
    },
    fixedBlock(build, 'ratio', 'ratio', [
      slot('numerator', 'ratio-numerator'),
      slot('denominator', 'ratio-denominator'),
    ]),
    fixedBlock(build, 'complex', 'complex', [slot('real', 'complex-real'), slot('imaginary', 'complex-imag')]),
    fixedBlock(build, 'complex', 'complex-single-float', parts('single')),
    fixedBlock(build, 'complex', 'complex-double-float', [filler, ...parts('double')]),
    fixedBlock(build, 'pointer', 'sap', [{ name: 'address', kind: 'raw', constants: offset('sap-pointer') }]),
  ];
}
