/** How a runtime's reader and printer differ from the others'. */
export interface Dialect {
  /** `lisp` brings NIL and T, packages, single floats, and `1.` as an integer; `scheme` brings `1+2i` and `+inf.0`. */
  readonly family: 'scheme' | 'lisp';
  /** Whether unescaped letters in a symbol turn to upper case. */
  readonly upcase: boolean;
  /** Whether symbols are put in Unicode form NFKC, and only letters that map back again change case. */
  readonly normalizesSymbols: boolean;
  /** `:a`; or `a:` and `#:a`; or `#:a` alone; or no keywords at all. */
  readonly keywords: 'prefix' | 'suffix' | 'sharp' | 'none';
  /** Pairs of brackets that make lists, besides parentheses. */
  readonly brackets: string;
  /** What ends a token, besides white space, brackets and `";',`. */
  readonly delimiters: string;
  /** Words besides `#!r6rs` that are comments. */
  readonly directives?: readonly string[];
  /** A backslash in a string: only quotes the next character, or as in R6RS, or as in C with `\xff` for one byte. */
  readonly escapes: 'none' | 'r6rs' | 'c';
  /** The names that characters print with. They are read too, ahead of the names that every dialect reads. */
  readonly characterNames: Readonly<Record<string, number>>;
  /** What a vector of bytes prints with, between `#` and `(`. With `both` they are two types, `u8` and `byte`. */
  readonly byteVectorPrefix: 'u8' | 'vu8' | 'both';
  /** Whether `(quote a)` prints as `'a`, and `0+1i` as `+i`. */
  readonly printsAbbreviations: boolean;
  /** Where `` `(,a) `` is a symbol from `package` around a form whose commas are structs. Otherwise they are lists. */
  readonly commaStructs?: { readonly package: string; readonly name: string };
  /** Whether a complex number whose imaginary part is `0.0` is a real. */
  readonly dropsFloatZeroImaginary: boolean;
  /** How a float too small for full precision is read. `truncate-nonzero` never gives zero: it rounds up or fails. */
  readonly underflow: 'round' | 'truncate' | 'truncate-nonzero';
  /** The least and greatest power of ten at which a float prints without an exponent. */
  readonly plainFloats: readonly [number, number];
  /** The same for a float of one digit, where that differs. */
  readonly plainOneDigitFloats?: readonly [number, number];
  /** Whether exponents print with a sign and two digits, as in `1e+21` and `1e-07`. */
  readonly paddedExponents: boolean;
  /** Whether an object with no readable form prints with its reference in braces, as in `#<FUNCTION F {1001DB4B23}>`. */
  readonly bracedReferences?: boolean;
  /** The runtime's own function that prints memory, if `decode` knows its rows by that name. */
  readonly memoryPrinter?: string;
}

export const schemeDialect: Dialect = {
  family: 'scheme',
  upcase: false,
  normalizesSymbols: false,
  keywords: 'none',
  brackets: '[]',
  delimiters: '`',
  escapes: 'r6rs',
  characterNames: { nul: 0, alarm: 7, backspace: 8, tab: 9, newline: 10, return: 13, space: 32, delete: 127 },
  byteVectorPrefix: 'u8',
  printsAbbreviations: false,
  dropsFloatZeroImaginary: false,
  underflow: 'round',
  plainFloats: [-7, 20],
  paddedExponents: false,
};

export const lispDialect: Dialect = {
  ...schemeDialect,
  family: 'lisp',
  upcase: true,
  keywords: 'prefix',
  brackets: '',
  escapes: 'none',
  characterNames: { Backspace: 8, Tab: 9, Newline: 10, Page: 12, Return: 13, Space: 32, Rubout: 127 },
  plainFloats: [-3, 6],
};

/** Whether `#:a` is a keyword, and not a symbol with no home. */
export function hasSharpKeywords({ keywords }: Dialect): boolean {
  return keywords === 'suffix' || keywords === 'sharp';
}
