/** What must hold of any datum on any scheme. Each property makes the datum in a fresh process. */
import { isInteger, list } from '../../datum/datum.js';
import { print } from '../../datum/printer.js';
import { readOne } from '../../datum/reader.js';
import type { Machine } from '../../gc/machine.js';
import { verifyHeap } from '../../gc/verifier.js';
import { type Address, hex, type Reference, type Word } from '../../memory/word.js';
import { hasRoomForMark, readForwarding } from '../../model/forwarding.js';
import type { Shape } from '../../model/shape.js';
import { messageOf } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { firstDifference, graphOf } from './graph.js';
import { nodesOf } from './shrink.js';

export interface Property {
  readonly name: string;
  readonly summary: string;
  /** Whether it is about a collector, and so is tried with each. */
  readonly collects: boolean;
  /** Why it fails for the datum that prints as this text; undefined if it holds. */
  failure(target: Target, text: string): string | undefined;
}

/** A block as the allocator was asked for it. */
interface Made {
  readonly reference: Reference;
  readonly shape: Shape;
  readonly bytes: number;
}

interface Trial {
  readonly machine: Machine;
  /** Every block made for the datum. */
  readonly made: readonly Made[];
  root(): Word;
}

const GARBAGE_PAIRS = 20;
const POISON = 0xdb;
/** Zeroing a heap of the usual size would take longer than the trial. */
const SMALL_HEAP = { nursery: 2 ** 14, maxHeap: 2 ** 24 };

/** With `garbage`, the datum lies between two copies of itself and two lists, all dead. */
function allocate(target: Target, text: string, garbage = false): Trial {
  const machine = target.machine({ collects: 'never', sizes: SMALL_HEAP });
  const litter = (): void => {
    const pairs = machine.model.shape('pair') === undefined ? [] : [list(new Array(GARBAGE_PAIRS).fill(0))];
    for (const dead of garbage ? [...pairs, machine.read(text)] : []) machine.roots.release(machine.allocate(dead));
  };
  const made: Made[] = [];
  litter();
  machine.onAllocate = (reference, shape, bytes) => void made.push({ reference, shape, bytes });
  const slot = machine.allocate(machine.read(text));
  machine.onAllocate = undefined;
  litter();
  return { machine, made, root: () => machine.memory.word(slot) };
}

function firstOf<Item>(items: readonly Item[], failure: (item: Item) => string | undefined): string | undefined {
  return items.map(failure).find((reason) => reason !== undefined);
}

/** What a datum prints as once it has been in memory. */
export function printedFromMemory(target: Target, text: string): string {
  const { machine, root } = allocate(target, text);
  return machine.print(root());
}

/** In some runtimes only the symbol table knows a gensym from a symbol, so their words are compared as symbols'. */
function wordsOf(target: Target, text: string): string[] {
  const { dialect } = target.model.scheme;
  const datum = readOne(text, dialect);
  for (const node of nodesOf(datum))
    if (!isInteger(node) && node.kind === 'symbol' && node.home === 'uninterned')
      Object.assign(node, { home: 'interned' });
  const { machine, root } = allocate(target, print(datum, dialect));
  return graphOf(machine, root());
}

/** A scheme may give two data the same words, and then prints one of them: that one must give those words again. */
function roundTrip(target: Target, text: string): string | undefined {
  const printed = printedFromMemory(target, text);
  if (printed === text) return undefined;
  let again: string[];
  try {
    again = wordsOf(target, printed);
  } catch (error) {
    return `it prints as ${printed}, which cannot be made again: ${messageOf(error)}`;
  }
  const difference = firstDifference(wordsOf(target, text), again);
  return difference && `it prints as ${printed}, which has other words: ${difference[1]}, where first ${difference[0]}`;
}

function sizes(target: Target, text: string): string | undefined {
  const { machine, made } = allocate(target, text);
  const { model, memory } = machine;
  return firstOf(made, ({ reference, shape, bytes }) => {
    const address = model.addressOf(reference);
    const { dataAlignment = 1 } = shape.block;
    if (address % model.scheme.alignment !== 0 || (address + model.wordBytes) % dataAlignment !== 0)
      return `a ${shape.name} is misaligned, at ${hex(address)}`;
    const size = model.objectAt(memory, reference)?.size ?? bytes;
    return size === bytes ? undefined : `a ${shape.name} was given ${bytes} bytes, but its words say ${size}`;
  });
}

function types(target: Target, text: string): string | undefined {
  const { machine, made } = allocate(target, text);
  const { model, memory } = machine;
  const original = (shape: Shape | undefined): string => shape?.block.variant?.of ?? shape?.name ?? 'block of no type';
  const failure = firstOf(made, ({ reference, shape }) => {
    const byReference = original(model.objectAt(memory, reference)?.shape);
    if (byReference !== original(shape)) return `a reference to a ${shape.name} reads as one to a ${byReference}`;
    const inWalk = model.scheme.walkable
      ? original(model.blockAt(memory, model.addressOf(reference))?.shape)
      : byReference;
    return inWalk === byReference ? undefined : `a walk through the heap takes a ${shape.name} for a ${inWalk}`;
  });
  if (failure === undefined) verifyHeap(machine);
  return failure;
}

function survival(target: Target, text: string): string | undefined {
  const { machine, made, root } = allocate(target, text, true);
  const { model, memory } = machine;
  const [graph, printed] = [graphOf(machine, root()), machine.print(root())];
  for (const request of ['minor', 'full', 'full'] as const) {
    const { kind } = machine.collect(request);
    verifyHeap(machine);
    const difference = firstDifference(graph, graphOf(machine, root()));
    if (difference) return `after a ${kind} collection ${difference[1]}, where before ${difference[0]}`;
  }
  // A reference that the collector was never told of goes on working until its old target is overwritten.
  for (const { reference, bytes } of made) {
    for (let at: Address = model.addressOf(reference), end = at + bytes; at < end; at += 4)
      if (!machine.holds(at) && memory.covers(at, 4)) memory.window(at, 4).fill(POISON);
  }
  const after = machine.print(root());
  return after === printed ? undefined : `after a collection it prints as ${after}: is a reference in a raw field?`;
}

function garbage(target: Target, text: string): string | undefined {
  const [alone, littered] = [false, true].map((isLittered) => {
    const { machine } = allocate(target, text, isLittered);
    return machine.collect('full').usedBytes;
  });
  // Where blocks are aligned by holes, their number depends on the order of copying.
  const slack = target.model.scheme.hole === undefined ? 0 : alone / 3;
  if (littered <= alone + slack) return undefined;
  return `a full collection leaves ${littered} bytes in use, and ${alone} if there was no garbage`;
}

function forwarding(target: Target, text: string): string | undefined {
  const { machine, made } = allocate(target, text);
  const { model, memory } = machine;
  const style = target.collector.forwarding ?? model.scheme.forwarding;
  if (style === undefined || !model.shapes.every((shape) => hasRoomForMark(model, shape, style))) return undefined;
  const markOf = (reference: Reference): ReturnType<typeof readForwarding> =>
    readForwarding(model, style, memory.word(model.addressOf(reference)));
  // A forwarding reference is told from any other by where it points, not by its bits.
  const marked = style.style === 'reference' ? undefined : made.find(({ reference }) => markOf(reference));
  if (marked !== undefined) return `the first word of a live ${marked.shape.name} reads as a forwarding mark`;
  const copies: { from: Reference; to: Reference; object: string }[] = [];
  let failure: string | undefined;
  machine.heap.listener = (event) => {
    if (event.type === 'copy') copies.push(event);
    if (event.type !== 'traced') return;
    failure ??= firstOf(copies.splice(0), ({ from, to, object }) => {
      const mark = markOf(from);
      if (mark === undefined) return `a ${object} that was copied has no forwarding mark`;
      const leadsTo =
        mark.to ?? model.addressOf(model.referenceIn(memory, model.addressOf(from) + model.wordBytes) ?? 0);
      return leadsTo === model.addressOf(to)
        ? undefined
        : `the forwarding mark of a ${object} does not lead to its copy`;
    });
  };
  machine.collect('full');
  return failure;
}

export const PROPERTIES: readonly Property[] = [
  {
    name: 'round-trip',
    summary: 'what it prints gives the same words again',
    collects: false,
    failure: roundTrip,
  },
  { name: 'sizes', summary: 'blocks are aligned and know their size', collects: false, failure: sizes },
  { name: 'types', summary: 'a reference leads to the type it was given', collects: false, failure: types },
  { name: 'survival', summary: 'live data keep their sharing and cycles', collects: true, failure: survival },
  { name: 'garbage', summary: 'a full collection frees all garbage', collects: true, failure: garbage },
  { name: 'forwarding', summary: 'a mark leads to the copy', collects: true, failure: forwarding },
];
