import { type BitField, type Bits, type Field, hex, type OffsetNames, type ReferenceTag } from '../../src/plugin.js';

/** What CMUCL and SBCL choose differently within the object format that they share. */
export interface Build {
  readonly bits: Bits;
  /** The zero bits at the low end of a fixnum. */
  readonly fixnumBits: number;
  /** A single float fits in a word beside its tag. Otherwise it is a block, and a double is padded to 8 bytes. */
  readonly immediateSingleFloat: boolean;
  /** Compiled code leaves the count of words out of a double float's header. Nothing reads it. */
  readonly doubleLacksLength?: boolean;
  readonly lowtags: Readonly<Record<'list' | 'instance' | 'function' | 'other', number>>;
  /** The low byte of a header, by the type's name in SBCL's spelling. A type that the build lacks is left out. */
  readonly typeCodes: Readonly<Record<string, number>>;
  /** The name that the runtime's source gives a low tag. */
  lowtagConstant(kind: keyof Build['lowtags']): string;
}

export function references(build: Build): ReferenceTag[] {
  const kinds = ['list', 'instance', 'function', 'other'] as const;
  return kinds.map((kind) => ({ name: kind, tag: build.lowtags[kind], constant: build.lowtagConstant(kind) }));
}

/** A header, or another immediate that is not a fixnum, is told by its low byte. */
export function typeByte(build: Build, type: string): BitField {
  const code = build.typeCodes[type];
  return { name: 'type', shift: 0, width: 8, is: code, label: `${type} ${hex(code)}` };
}

export function header(build: Build, type: string, data: readonly BitField[]): Field {
  return { name: 'header', kind: 'raw', role: 'header', bits: [typeByte(build, type), ...data] };
}

/** Header data that is the number of words after the header: a fixed one, or the element count plus `counts`. */
export function wordsField(size: Pick<BitField, 'initial' | 'counts'>, width: number, shift = 8): BitField {
  return { name: 'words', shift, width, ...size, label: (n) => `${n} word${n === 1n ? '' : 's'} after the header` };
}

/** The header of a block of a fixed number of words after it. */
export function fixedHeader(build: Build, type: string, words: number): Field {
  return header(build, type, [wordsField({ initial: words }, build.bits - 8)]);
}

/** Both systems' C headers name a slot's distance from a tagged reference `TYPE_SLOT_OFFSET`. */
export function offset(stem: string): OffsetNames {
  return { off: `${stem.toUpperCase().replaceAll('-', '_')}_OFFSET` };
}

export function slot(name: string, stem: string, initial?: Field['initial'], role?: Field['role']): Field {
  return { name, kind: 'value', initial, role, constants: offset(stem) };
}
