import type { Machine } from '../../gc/machine.js';
import { hex, type Word } from '../../memory/word.js';
import { nameOf } from '../../model/decoder.js';
import type { HeapObject } from '../../model/object.js';
import { walk } from '../../model/walk.js';
import { hexOfBytes } from '../../support/bytes.js';

/**
 * All that a word reaches, one line for each field and element, with blocks numbered instead of addressed. Two graphs
 * give the same lines just when they hold the same words, with the same sharing and cycles. Padding is left out.
 */
export function graphOf(machine: Machine, root: Word): string[] {
  const { model, memory } = machine;
  const objects: HeapObject[] = [];
  const start = model.asReference(root);
  if (start !== undefined) walk(model, memory, [start], (object) => void objects.push(object));
  const numbers = new Map(objects.map((object, index) => [object.asWord, index + 1]));

  function valueText(word: Word): string {
    if (numbers.has(word)) return `block ${numbers.get(word)}`;
    const runtimeObject = machine.object(word);
    return runtimeObject === undefined ? hex(word) : nameOf(runtimeObject);
  }

  function* linesOf(object: HeapObject): Generator<string> {
    const { shape, address } = object;
    const { elements } = shape.block;
    const label = `block ${numbers.get(object.asWord)} (${shape.name})`;
    const bytesText = (bytes: Uint8Array): string => `the bytes ${hexOfBytes(bytes)}`;
    yield `${label} has ${object.size} bytes`;
    for (const place of shape.places) {
      if (place.role === 'padding') continue;
      const holds = object.pointsWithin(place)
        ? `its own byte ${memory.number(address + place.offset) - address}`
        : shape.referencePlaces.includes(place)
          ? valueText(object.valueAt(place))
          : place.bytes === model.wordBytes
            ? hex(memory.word(address + place.offset))
            : bytesText(memory.bytes(address + place.offset, place.bytes));
      yield `${label} has ${holds} in its ${place.field.name}`;
    }
    if (elements?.kind === 'raw') yield `${label} has ${bytesText(object.elementBytes())}`;
    if (elements?.kind !== 'value') return;
    const isRaw = elements.rawAmong?.(object);
    for (let i = 0; i < object.count; i++)
      yield `${label} has ${(isRaw?.(i) ? hex : valueText)(object.value(i))} in ${elements.name} ${i}`;
  }

  return [`the root is ${valueText(root)}`, ...objects.flatMap((object) => [...linesOf(object)])];
}

/** The first line in which two graphs differ, as each has it. */
export function firstDifference(a: readonly string[], b: readonly string[]): [string, string] | undefined {
  for (let i = 0; i < Math.max(a.length, b.length); i++)
    if (a[i] !== b[i]) return [a[i] ?? 'there is no more', b[i] ?? 'there is no more'];
  return undefined;
}
