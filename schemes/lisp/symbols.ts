import { type Decoded, type HeapObject, opaque, type Sym, symbol } from '../../src/plugin.js';

/** A symbol as the user's package would print it, given the name of its own if that is known. */
export function symbolIn(home: string | undefined, name: string): Sym {
  if (home === 'KEYWORD') return symbol(name, 'keyword');
  return home === undefined || home.startsWith('COMMON-LISP') ? symbol(name) : { ...symbol(name), package: home };
}

/** An fdefn is the cell that holds a global function. It prints as that function's name. */
export function decodeFdefn(object: HeapObject): Decoded {
  return opaque('fdefn', [object.child('name')]);
}
