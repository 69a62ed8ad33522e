/** A simulated process with the few verbs that tests of a collector's traits need. */

import { parseSubject } from '../../src/encode/subject.js';
import { target } from '../../src/index.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** A root, and what it leads to now. */
class Handle {
  constructor(
    readonly machine,
    readonly slot,
  ) {}

  get word() {
    return this.machine.memory.word(this.slot);
  }

  get object() {
    return this.machine.object(this.word);
  }

  get address() {
    return this.machine.model.addressOf(Number(this.word));
  }

  get generation() {
    return this.machine.heap.generationOf(this.address);
  }

  /** The space or run of pages that it lies in. */
  get area() {
    const { address } = this;
    return this.machine.heap.areas().find(({ start, bytes }) => address >= start && address < start + bytes);
  }

  get text() {
    return this.machine.print(this.word);
  }

  /** Stores another root's value in a field or element. */
  set(part, value, { barrier = true } = {}) {
    this.machine.store(this.object, this.object.slot(part), value.word, barrier);
  }

  drop() {
    this.machine.roots.release(this.slot);
  }

  /** Turns the root into a C variable. */
  unregister() {
    this.machine.roots.exact.delete(this.slot);
    this.machine.roots.locals.set(this.slot, 'local');
    return this;
  }
}

/** `options` are the heap's sizes, and `collector`. */
export function start(scheme, { collector, ...sizes } = {}) {
  const machine = target(scheme, { collector }).machine({ sizes });
  const { memory, model, heap } = machine;
  const keep = (value) => new Handle(machine, machine.allocate(value));
  const subject = (spelling, options?) => {
    const [type, ...args] = spelling.split(' ');
    return parseSubject(
      type,
      args.map((text) => ({ text })),
      model.scheme.dialect,
      options,
    );
  };
  return {
    machine,
    heap,
    keep,
    wordBytes: model.wordBytes,
    datum: (text) => keep(machine.read(text)),
    alloc: (spelling, options?) => keep(subject(spelling, options)),
    weak: (handle) => keep({ kind: 'request', type: 'weak', target: { kind: 'held', slot: handle.slot } }),
    words: (address, count) => Array.from({ length: count }, (_, i) => memory.word(address + i * model.wordBytes)),
    full: () => machine.collect('full'),
    minor: () => machine.collect('minor'),
    /** Allocates `count` objects and keeps none. */
    churn(spelling, count) {
      const [value, slot] = [subject(spelling), machine.roots.add('garbage')];
      for (let i = 0; i < count; i++) {
        machine.allocateInto(slot, value);
        memory.setNumber(slot, 0);
      }
      machine.roots.release(slot);
    },
    /** Stores a fresh datum that nothing else holds, and returns the word stored. */
    storeFresh(holder, part, text, options?) {
      const fresh = keep(machine.read(text));
      const { word } = fresh;
      holder.set(part, fresh, options);
      fresh.drop();
      return word;
    },
  };
}

/** Every block of a tree, each before its parts, and those from left to right. */
export function blocksOf(root) {
  const blocks = [];
  for (const pending = [root]; pending.length > 0; ) {
    const object = pending.pop();
    const { type } = object.shape;
    const parts = type === 'pair' ? ['car', 'cdr'] : type === 'vector' ? [...Array(object.count).keys()] : [];
    blocks.push(object);
    pending.push(...parts.flatMap((part) => object.follow(part) ?? []).reverse());
  }
  return blocks;
}

/** The blocks of a tree as text, from the lowest address to the highest. */
export function inMemoryOrder({ machine, object }, type?) {
  return blocksOf(object)
    .filter(({ shape }) => (type ?? shape.type) === shape.type)
    .sort((a, b) => a.address - b.address)
    .map(({ reference }) => machine.print(BigInt(reference)));
}
