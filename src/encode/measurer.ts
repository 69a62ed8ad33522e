import { type Constant, isInteger, type Sym } from '../datum/datum.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';
import type { Fill, Recipe, Value } from '../model/value.js';
import type { Limits } from '../support/limits.js';
import { checkedSize, elementCount, shapeOf, valueFor } from './block-size.js';
import { lacks, symbolKey, translate } from './standard.js';

/** All the blocks of one shape. */
export interface ShapeTotal {
  readonly shape: Shape;
  count: number;
  bytes: number;
  /** What their elements, and any raw bytes after those, take. */
  contentBytes: number;
}

/**
 * Adds up the blocks that the encoder would make for some data, from the same recipes, but writes none: a file can
 * then be sized in less memory than its data would fill. As in a walk, runtime objects are left out.
 */
export class Measurer {
  readonly totals: readonly ShapeTotal[];
  /** What the input left open. */
  readonly assumed = new Set<string>();
  private readonly assume = (sentence: string): void => void this.assumed.add(sentence);
  private readonly pairs: ShapeTotal | undefined;
  private readonly pending: Fill[] = [];
  private readonly counted = new WeakSet<object>();
  private readonly internedKeys = new Set<string>();
  /** The last constant that turned out to be a word. Nearly every list ends in the same one. */
  private immediate: Value | undefined;

  constructor(
    private readonly model: Model,
    private readonly limits: Limits,
    /** Told the size of the blocks as they are counted. */
    private readonly listener?: (shape: Shape, bytes: number, count: number) => void,
  ) {
    this.totals = model.shapes.map((shape) => ({ shape, count: 0, bytes: 0, contentBytes: 0 }));
    this.pairs = this.totals.find(({ shape }) => shape === model.shape('pair'));
  }

  /** What it shares with earlier values, such as symbols, counts once. */
  add(value: Value): void {
    for (let next: Fill | undefined = value; next !== undefined; next = this.pending.pop()) this.visit(next);
  }

  private defer(value: Fill): void {
    const takesNoRoom = typeof value === 'number' ? this.model.immediates.isFixnum(value) : value === this.immediate;
    if (!takesNoRoom) this.pending.push(value);
  }

  private visit(value: Fill): void {
    const { model } = this;
    if (value === 'uninitialised') return;
    if (isInteger(value)) {
      if (!model.immediates.isFixnum(value)) this.visit(translate(model, value, this.assume));
      return;
    }
    switch (value.kind) {
      case 'word':
      case 'held':
        return;
      case 'recipe':
        this.addBlock(value);
        return;
      case 'interned':
        if (this.isNewKey(value.key)) this.addBlock(value.make());
        return;
      case 'symbol':
        if (value.home === 'uninterned') break;
        if (this.isNewSymbol(value)) this.visit(translate(model, value, this.assume));
        return;
      case 'constant':
        this.addConstant(value);
        return;
    }
    if (value.shared && !this.isNew(value)) return;
    if (value.kind === 'list') this.addPairs(value.items, value.tail);
    else this.visit(translate(model, value, this.assume));
  }

  private isNew(node: object): boolean {
    if (this.counted.has(node)) return false;
    this.counted.add(node);
    return true;
  }

  private isNewKey(key: string): boolean {
    return this.internedKeys.size < this.internedKeys.add(key).size;
  }

  /** The reader has one node for each symbol, so only its first use needs a key. */
  private isNewSymbol(symbol: Sym): boolean {
    if (symbol.countedBy === this) return false;
    symbol.countedBy = this;
    return this.isNewKey(symbolKey(symbol));
  }

  private addConstant(constant: Constant): void {
    const held = translate(this.model, constant, this.assume);
    if (!isInteger(held) && held.kind === 'word') this.immediate = constant;
    else this.visit(held);
  }

  private addPairs(items: readonly Value[], tail: Value): void {
    const { pairs } = this;
    if (pairs === undefined) throw lacks(this.model, 'pair');
    pairs.count += items.length;
    pairs.bytes += items.length * pairs.shape.sizeFor(0);
    this.listener?.(pairs.shape, pairs.shape.sizeFor(0), items.length);
    for (let i = 0; i < items.length; i++) this.defer(items[i]);
    this.defer(tail);
  }

  private addBlock(recipe: Recipe): void {
    const shape = shapeOf(this.model, recipe);
    if (recipe.runtimeObject || recipe.furniture || shape.block.runtimeObject) return;
    const count = elementCount(shape, recipe);
    const total = this.totals[shape.index];
    const bytes = checkedSize(this.model, this.limits, shape, count, recipe.restBytes);
    this.listener?.(shape, bytes, 1);
    total.count++;
    total.bytes += bytes;
    total.contentBytes += shape.elementBytes(count) + (recipe.restBytes ?? 0);
    for (const { field } of shape.referencePlaces)
      this.defer(valueFor(field, recipe) ?? (field.into === undefined ? 0 : 'uninitialised'));
    if (!shape.elementsAreValues) return;
    const items = (recipe.elements ?? []) as readonly Fill[];
    for (let i = 0; i < items.length; i++) this.defer(items[i]);
    if (recipe.last !== undefined) this.defer(recipe.last);
    if (count > items.length + Number(recipe.last !== undefined)) this.defer(recipe.fill ?? 0);
  }
}
