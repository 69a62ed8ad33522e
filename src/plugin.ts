/** All that a scheme may import. The built-in schemes use this and nothing else; plug-ins get it from the package. */

// What a plug-in needs: its definition, the parts of a description, and recipes for `encode`.

export { isInteger, list, opaque, symbol, text } from './datum/datum.js';
export * from './model/describing.js';
export { floatBits } from './model/doubles.js';
export { HeapObject } from './model/object.js';
export type { BitField, Block, Field, Immediate } from './model/scheme.js';
export { type Encodable, interned, internedType, recipe, type Value } from './model/value.js';
export type { DerivedDefinition } from './plugins/based-on.js';
export { Unrepresentable } from './support/errors.js';
export type { Description, Releases, SchemeDefinition } from './targets/definition.js';

// The rest of data, words and objects.

export { floatValue } from './datum/arithmetic.js';
export * from './datum/datum.js';
export * from './datum/dialect.js';
export * from './datum/lists.js';
export { print } from './datum/printer.js';
export * from './memory/memory.js';
export * from './memory/word.js';
export { decode as decodeWord, nameOf as runtimeNameOf, printWord } from './model/decoder.js';
export { type EdgeVisitor, eachEdge, eachFieldEdge, type Strength } from './model/edges.js';
export type * from './model/hints.js';
export type { Model } from './model/model.js';
export * from './model/numbers.js';
export * from './model/object.js';
export * from './model/raw-elements.js';
export type * from './model/scheme.js';
export type { Place, Shape } from './model/shape.js';
export { isAscii, utf8Bytes, utf8Text } from './model/text.js';
export * from './model/value.js';
export { walk } from './model/walk.js';

// Collectors of a runtime's own.

export type { Arena, Cell } from './gc/arena.js';
export type * from './gc/collector.js';
export { limitIn } from './gc/collector.js';
export type { Copier } from './gc/copier.js';
export type * from './gc/events.js';
export * from './gc/findings.js';
export * from './gc/heap.js';
export * from './gc/heap-need.js';
export { ASK, MOVE, PAGE_CELLS, STAY } from './gc/page-actions.js';
export * from './gc/paged-heap.js';
export * from './gc/pages.js';
export type { Plan, Treatment } from './gc/plan.js';
export type * from './gc/policy.js';
export * from './gc/semispace.js';
export * from './gc/semispace-pair.js';
export * from './gc/stream.js';
export * from './gc/textbook/index.js';

// Readers of crashes.

export type * from './crash/format.js';
export { isLargeRequest, simulations } from './crash/heap-failures.js';
export * from './crash/known-messages.js';
export { ALLOCATOR_COMPLAINT } from './crash/system.js';

// Readers of source, and the probe of `verify`.

export * from './datum/source.js';
export type * from './model/definitions.js';
export * from './model/type-sets.js';
export * from './probe/probe.js';

// Readers of cores and process dumps.

export type * from './snapshot/core/format.js';
export type { CoreFile } from './snapshot/host.js';
export type * from './snapshot/process/format.js';
export type { Package, Root, Snapshot } from './snapshot/snapshot.js';
export type * from './snapshot/space.js';
export type * from './snapshot/upkeep.js';

// Errors, English and bytes.

export { textOfUnits, viewOf, wordAt } from './support/bytes.js';
export { grouped, percent, plural, roughSize } from './support/english.js';
export { Finding, LayoutError, SourceError } from './support/errors.js';
export { once } from './support/once.js';
