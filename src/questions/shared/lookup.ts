/** From what the user typed to an object of the core. */

import { hex, type Word } from '../../memory/word.js';
import { printWord } from '../../model/decoder.js';
import type { HeapObject } from '../../model/object.js';
import { remarkOnFirstWord } from '../../snapshot/paste/lengths.js';
import type { Snapshot } from '../../snapshot/snapshot.js';
import { accessibleIn, internedSymbols, type Package } from '../../snapshot/snapshot.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import { closestName } from '../../support/suggest.js';

export interface Found {
  readonly word: Word;
  readonly notes: readonly string[];
}

const QUALIFIED = /^((?:\|[^|]*\||[^:|])*)::?(.+)$/s;
const SHOWN_NAMESAKES = 8;

/** A word that is an immediate, a reference to a real object, or an object's bare address. */
export function findReference({ model, memory, spaces, source }: Snapshot, word: Word): Found {
  if (word < 0n || word >> BigInt(model.bits) !== 0n)
    throw new LayoutError(`${word < 0n ? word : hex(word)} is not a ${model.bits}-bit word`);
  const reference = model.asReference(word);
  if (reference === undefined) {
    const object = spaces.blockAround(Number(word));
    if (object?.address === Number(word))
      return { word: object.asWord, notes: [`${hex(word)} has no tag, so it is taken for an address.`] };
    if (model.immediates.read(word) === undefined) throw new LayoutError(`${hex(word)} is no value of ${model.label}`);
    const hint =
      object &&
      `As an address it lies ${grouped(Number(word) - object.address)} bytes into the ${object.shape.type} whose reference is ${hex(object.asWord)}.`;
    return { word, notes: hint === undefined ? [] : [hint] };
  }
  const address = model.addressOf(reference);
  const space = spaces.at(address);
  if (space === undefined) {
    const listed = spaces.list.map(({ name, start, end }) => `\n  ${hex(start)} to ${hex(end)}  ${name}`);
    throw new LayoutError(`${hex(word)} is outside the ${source}, whose spaces are:${listed.join('')}`);
  }
  const around = spaces.blockAround(address);
  const claimed = model.objectAt(memory, reference);
  if (around?.reference === reference) return { word, notes: [] };
  // A paste's division into blocks is a guess, which the user's reference outranks.
  if (source === 'paste' && claimed === undefined && memory.covers(address, model.wordBytes)) {
    const remark = remarkOnFirstWord(model, model.tagOf(reference));
    throw new LayoutError(
      `${hex(word)} leads to the word ${hex(memory.word(address))}, which starts no block that has its tag${remark ? `. ${remark}` : ''}`,
    );
  }
  if (around === undefined && spaces.damage.length > 0 && claimed?.isWhole())
    return { word, notes: ['Damage hides whether an object really starts here.'] };
  if (around === undefined) throw new LayoutError(`${hex(word)} leads to no object in the ${space.name} space`);
  if (claimed?.shape.block.enclosing?.(claimed) === around.reference) return { word, notes: [] };
  const fault =
    around.address === address ? 'has the wrong tag for' : `points ${grouped(address - around.address)} bytes into`;
  throw new LayoutError(`${hex(word)} ${fault} the ${around.shape.type} whose reference is ${hex(around.asWord)}`);
}

/** As typed; then as the reader would fold it; then in any case at all. */
function bySpelling<Item>(typed: string, items: readonly Item[], namesOf: (item: Item) => readonly string[]): Item[] {
  const bare = typed.replaceAll('|', '');
  const upper = bare.toUpperCase();
  const alike = items.filter((item) => namesOf(item).some((name) => name.toUpperCase() === upper));
  const spelt = (spelling: string): Item[] => alike.filter((item) => namesOf(item).includes(spelling));
  const choices = typed.includes('|') ? [spelt(bare)] : [spelt(upper), spelt(bare), alike];
  return choices.find((choice) => choice.length > 0) ?? [];
}

function unknown(what: string, typed: string, names: readonly string[]): LayoutError {
  const closest = closestName(typed.toUpperCase(), names);
  return new LayoutError(`there is no ${what}${closest === undefined ? '' : `. Did you mean ${closest}?`}`);
}

function packageNamed(packages: readonly Package[], typed: string): Package {
  const [found] = bySpelling(typed || 'keyword', packages, ({ names }) => names);
  if (found !== undefined) return found;
  throw unknown(
    `package '${typed}'`,
    typed,
    packages.flatMap(({ names }) => names),
  );
}

export function hasValue(symbol: HeapObject): boolean {
  return symbol.model.immediates.read(symbol.value('value'))?.type !== 'constant';
}

/** `name`, `package:name`, `package::name` or `:keyword`. */
export function findSymbol(snapshot: Snapshot, typed: string): Found {
  const { model, memory } = snapshot;
  // A gensym may be given as it is printed.
  const [, prefix, name = typed.replace(/^#\{(.+)\}$/s, '$1')] = QUALIFIED.exec(typed) ?? [];
  if (snapshot.packages().length === 0) throw new LayoutError(`the ${snapshot.source}'s symbols cannot be found`);
  const home = prefix === undefined ? undefined : packageNamed(snapshot.packages(), prefix);
  // NIL and T are symbols to the user, and singletons to the model.
  const fixed = model.scheme.singletons.find(({ word }) => printWord(model, memory, word) === name.toUpperCase());
  if (fixed !== undefined && home?.names[0] !== 'KEYWORD') return { word: fixed.word, notes: [] };
  const symbols = (home === undefined ? internedSymbols(snapshot) : accessibleIn(home)).map((symbol) => ({
    symbol,
    names: [symbol.text() ?? ''],
  }));
  // Where no package tells namesakes apart, the one with a value is the variable.
  const isNoVariable = (symbol: HeapObject): number =>
    Number(symbol.value('value') === symbol.asWord || (snapshot.homeOf(symbol) === undefined && !hasValue(symbol)));
  const [found, ...others] = bySpelling(name, symbols, ({ names }) => names)
    .map(({ symbol }) => symbol)
    .sort((a, b) => (home === undefined ? isNoVariable(a) - isNoVariable(b) : 0));
  if (found === undefined) {
    const what = `symbol '${name}'${home === undefined ? '' : ` in ${home.names[0]}`}`;
    throw unknown(
      what,
      name,
      symbols.map(({ names }) => names[0]),
    );
  }
  if (snapshot.homeOf(found) === undefined) {
    const count = others.filter(hasValue).length;
    const note = `Of ${count + 1} variables of this name, this is the one at ${hex(found.asWord)}.`;
    return { word: found.asWord, notes: count === 0 ? [] : [note] };
  }
  const homes = home === undefined ? others.map((other) => snapshot.homeOf(other) ?? '?') : [];
  const listed = homes.slice(0, SHOWN_NAMESAKES).join(', ') + (homes.length > SHOWN_NAMESAKES ? ', …' : '');
  return {
    word: found.asWord,
    notes: homes.length === 0 ? [] : [`This is the one in ${snapshot.homeOf(found)}. Others are in ${listed}.`],
  };
}

export const LIKE_A_WORD = /^\s*(?:[-#{]|0x|[\da-f_]*\d[\da-f_]*[:;>]?\s*$)/i;
