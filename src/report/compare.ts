import { hex } from '../memory/word.js';
import type { ObjectReport, ObjectsReport } from './objects.js';
import type { WordReport } from './words.js';

interface Indexed<Item> extends Iterable<Item> {
  readonly length: number;
  at(index: number): Item | undefined;
}

/** The least that a layout must say to be compared: the keys that every release of the JSON has. */
export interface SavedLayout {
  readonly root: string;
  readonly objects: Indexed<SavedObject>;
}

export interface SavedObject {
  readonly address: string;
  readonly type: string;
  readonly size: number;
  readonly words: Indexed<SavedWord>;
}

interface SavedWord {
  readonly value: string;
  readonly name?: string;
  readonly role?: string;
  readonly holds?: string;
}

/** The types whose words the user names. Other names are ours, and may be reworded. */
const USER_TYPES = ['struct', 'record'];

/** Some runtimes keep the names of fields in a runtime object, so that no word of the layout shows them. */
function isRenamed({ type, annex }: ObjectReport, was: SavedWord, word: WordReport): boolean {
  const areFields =
    (USER_TYPES.includes(type) || annex !== undefined) &&
    word.role === 'payload' &&
    (was.role ?? 'payload') === 'payload';
  return areFields && Boolean(was.name) && was.name !== word.name;
}

/** Finds an object's position by its address, reading no further down the list than it must. */
function finderFor(objects: Indexed<{ readonly address: string }>): (address: bigint) => number | undefined {
  const positions = new Map<number, number>();
  let read = 0;
  return (wanted) => {
    const address = Number(wanted);
    for (; read < objects.length && !positions.has(address); read++)
      positions.set(Number(objects.at(read)?.address), read);
    return positions.get(address);
  };
}

/**
 * How a layout differs from another, at most `most` sentences. The two graphs are walked together, so where objects
 * lie does not matter, and neither does what padding holds.
 */
export function differences(before: SavedLayout, now: ObjectsReport, most = 20): string[] {
  if (before.objects.length === 0 || now.objects.length === 0) {
    const held = ({ root, objects }: SavedLayout): string =>
      objects.length === 0 ? `the immediate ${hex(BigInt(root))}` : `a ${objects.at(0)?.type}`;
    return held(before) === held(now) ? [] : [`it was ${held(before)} and is ${held(now)}`];
  }
  const found: string[] = [];
  const [beforeAt, nowAt] = [finderFor(before.objects), finderFor(now.objects)];
  /** The earlier object that each of today's stands for. Iterating it picks up those that are added on the way. */
  const partners = new Map([[0, 0]]);

  function sameTarget(was: string, value: string, target: string): boolean {
    const partner = beforeAt(BigInt(was) - (BigInt(value) - BigInt(target)));
    const index = nowAt(BigInt(target));
    if (partner === undefined || index === undefined) return false;
    if (!partners.has(index)) partners.set(index, partner);
    return partners.get(index) === partner;
  }

  function sameWord(was: SavedWord, word: WordReport): boolean {
    if (word.role === 'padding') return true;
    if (word.target !== undefined) return sameTarget(was.value, word.value, word.target);
    return word.outside && was.holds !== undefined
      ? was.holds === word.holds
      : BigInt(was.value) === BigInt(word.value);
  }

  function compareObjects(was: SavedObject, object: ObjectReport, name: string): void {
    if (was.type !== object.type) found.push(`${name} was a ${was.type}`);
    else if (was.size !== object.size) found.push(`${name} was ${was.size} bytes and is ${object.size}`);
    for (
      let i = 0;
      was.type === object.type && i < Math.min(was.words.length, object.words.length) && found.length < most;
      i++
    ) {
      const [old, word] = [was.words.at(i), object.words.at(i)];
      if (old === undefined) continue;
      if (isRenamed(object, old, word)) found.push(`${name}, ${word.name}: was the field ${old.name}`);
      if (!sameWord(old, word))
        found.push(`${name}, ${word.name}: was ${old.value} and is ${word.value} (${word.holds})`);
    }
  }

  const tagOf = ({ root, objects }: SavedLayout): bigint => BigInt(root) - BigInt(objects.at(0)?.address ?? 0);
  if (tagOf(before) !== tagOf(now)) found.push(`the reference was ${before.root} and is ${now.root}`);
  for (const [index, partner] of partners) {
    if (found.length >= most) break;
    const object = now.objects.at(index);
    compareObjects(before.objects.at(partner) as SavedObject, object, `${object.type} #${index + 1}`);
  }
  if (before.objects.length !== now.objects.length)
    found.push(`it reached ${before.objects.length} objects and reaches ${now.objects.length}`);
  return found.slice(0, most);
}
