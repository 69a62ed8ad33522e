/** Turns a recorded pass into the blocks that the player draws and the frames that change them. */

import { hex } from '../../memory/word.js';
import type { AreaReport } from '../../report/pages.js';
import { asAnything } from '../../report/rereading.js';
import type { HeapPicture, PassTrace, Step, TracedObject, TracedRoot } from '../../report/trace.js';
import type { Explained } from '../../report/trace-meanings.js';
import { grouped, plural } from '../../support/english.js';
import { type InPlace, inPlaceAfter, isInPlace } from '../in-place.js';
import type { Card, CardCell, CardState, Frame, Lane, Pass, PlainValue } from './data.js';
import { pageMaps } from './page-maps.js';
import { labelledText } from './step-text.js';
import type { PageContext } from './word-table.js';

interface Stage {
  readonly wordBytes: number;
  /** Every object that the pass meets, by its address; a copy stands under its own. */
  readonly objects: Map<string, TracedObject>;
  /** Their names in the drawing, by the same addresses. */
  readonly labels: Map<string, string>;
  word(word: Explained<{ readonly value: string }>): number;
}

function lies(address: string, start: string, bytes: number): boolean {
  return Number(address) >= Number(start) && Number(address) < Number(start) + bytes;
}

function areaAt(snapshot: HeapPicture | undefined, address: string): AreaReport | undefined {
  return snapshot?.pages.areas.find(({ start, bytes }) => lies(address, start, bytes));
}

function cellsOf(stage: Stage, { address, words }: TracedObject): (CardCell & { address: string })[] {
  return words.map((word, i) => ({
    name: word.name,
    role: word.role,
    address: hex(Number(address) + i * stage.wordBytes),
    word: stage.word(word),
  }));
}

function blockOf(stage: Stage, object: TracedObject, label: string, state: CardState): Card {
  const hidden = object.size / stage.wordBytes - object.words.length;
  const cells = [...cellsOf(stage, object), ...(hidden > 0 ? [{ gap: `${grouped(hidden)} more` }] : [])];
  return { label, title: object.summary, address: object.address, size: plural(object.size, 'byte'), state, cells };
}

function lanesOf(placed: readonly (Omit<Lane, 'blocks'> & { block: Card })[]): Lane[] {
  const lanes = new Map<string, Lane & { blocks: Card[] }>();
  for (const { name, generation, block } of placed) {
    const key = `${generation} ${name}`;
    const lane = lanes.get(key) ?? { name, generation, blocks: [] };
    lanes.set(key, lane);
    lane.blocks.push(block);
  }
  return [...lanes.values()];
}

function bandsOf(stage: Stage, { before, after, steps }: PassTrace): Pass['bands'] {
  if (before.objects === undefined) return [];
  const { labels } = stage;
  const found = before.objects.map((object) => {
    const { name = 'heap', generation } = areaAt(before, object.address) ?? {};
    const block = blockOf(stage, object, labels.get(object.address) ?? '', object.live ? 'live' : 'garbage');
    return { name, generation, block };
  });
  const copies = steps.flatMap(({ copy }) => {
    const original = copy && stage.objects.get(copy.from);
    if (copy === undefined || original === undefined) return [];
    const twin = { ...original, address: copy.to };
    stage.objects.set(copy.to, twin);
    const label = `${labels.get(copy.from)}′`;
    labels.set(copy.to, label);
    const block = blockOf(stage, twin, label, 'unborn');
    return { name: copy.space, generation: areaAt(after, copy.to)?.generation, block };
  });
  const rootLane = (name: string, roots: readonly TracedRoot[] = []): Lane[] => {
    const cells = roots.map((root): CardCell | PlainValue => {
      const { name, slot, plain } = root;
      return plain === undefined ? { name, role: 'root', address: slot, word: stage.word(root) } : { name, plain };
    });
    return cells.length === 0 ? [] : [{ name, blocks: [{ title: '', cells }] }];
  };
  const [exact, locals] = [undefined, true].map((kind) => before.roots.filter(({ local }) => local === kind));
  const roots = [
    ...rootLane('variables', exact),
    ...rootLane('C variables', locals),
    ...rootLane('symbols', before.symbols),
  ];
  return [
    { title: 'Roots', lanes: roots },
    { title: 'Heap', lanes: lanesOf(found) },
    { title: 'Copies', lanes: lanesOf(copies) },
  ].filter(({ lanes }) => lanes.length > 0);
}

function stepFrame(stage: Stage, step: Step, count: string, phase?: string): Frame {
  const { type, writes, scan, copy, kept } = step;
  const text = labelledText(step, stage.labels);
  const objects = [...stage.objects.values()];
  const staying = kept === undefined ? [] : objects.filter(({ address }) => lies(address, kept.address, kept.bytes));
  const holder = scan === undefined ? undefined : objects.find(({ address, size }) => lies(scan, address, size));
  return {
    type,
    count,
    phase,
    text: `${text[0].toUpperCase()}${text.slice(1)}.`,
    writes: Object.fromEntries(writes.map((write) => [write.address, stage.word(write)])),
    states: copy
      ? { [copy.from]: 'moved', [copy.to]: 'live' }
      : Object.fromEntries(staying.map(({ address }) => [address, 'kept'])),
    scan: scan === undefined ? undefined : { slot: scan, block: holder?.address },
    copy: copy && { from: copy.from, to: copy.to, free: copy.free },
  };
}

function phaseIn(played: readonly Step[]): string | undefined {
  const last = played.findLast(({ type }) => type === 'phase' || type === 'traced');
  return last?.type === 'phase' ? last.text : undefined;
}

function firstFrame({ before }: PassTrace): Frame {
  const { objects, pages } = before;
  const live = objects?.filter((object) => object.live).length ?? 0;
  const text =
    objects === undefined
      ? `The heap holds ${plural(pages.usedBytes, 'byte')}, in too many objects to follow one by one, so it is shown by pages.`
      : `The heap holds ${plural(objects.length, 'object')}, of which the roots reach ${grouped(live)}.`;
  return { type: 'before', count: 'before', text };
}

/** The heap as it really is afterwards, whatever the steps left unsaid. */
function lastFrame(stage: Stage, { after, result, steps }: PassTrace): Frame {
  if (after === undefined || result === undefined)
    return {
      type: 'stopped',
      count: 'stopped',
      phase: phaseIn(steps),
      text: 'The pass stops here: it has run into the problem above.',
    };
  const remaining = new Set(after.objects?.map(({ address }) => address));
  const freed = [...stage.objects.keys()].filter((address) => !remaining.has(address));
  const kept = result.keptBytes === 0 ? '' : `, and ${plural(result.keptBytes, 'byte')} stayed in place`;
  const copied = `${plural(result.copiedObjects, 'object')} (${plural(result.copiedBytes, 'byte')})`;
  const roots = after.objects === undefined ? [] : [...after.roots, ...(after.symbols ?? [])];
  return {
    type: 'after',
    count: 'after',
    text: `The old space is released: the pass copied ${copied}${kept}.`,
    states: Object.fromEntries(freed.map((address) => [address, 'freed'])),
    writes: Object.fromEntries([
      ...(after.objects ?? []).flatMap((object) => cellsOf(stage, object)).map(({ address, word }) => [address, word]),
      ...roots.map((root) => [root.slot, stage.word(root)]),
    ]),
  };
}

/**
 * Adds colours, counts and the collector's lists to a pass that copies nothing. A block that slides keeps its card, and
 * so its old address, since its new one may be that of another card.
 */
function withInPlace({ labels }: Stage, trace: PassTrace, told: readonly Step[], frames: readonly Frame[]): Frame[] {
  const slides = told.some(({ slide }) => slide !== undefined);
  let before: InPlace = { colours: new Map(), badges: new Map() };
  const changes = <Value>(now: ReadonlyMap<string, Value>, was: ReadonlyMap<string, Value>): Record<string, Value> =>
    Object.fromEntries([...now].filter(([address, value]) => was.get(address) !== value));
  return frames.map((frame, index) => {
    const now = inPlaceAfter(trace, told.slice(0, index));
    const step: Step | undefined = told[index - 1];
    const isOver = frame.type === 'after';
    const dead = [...now.colours].filter(([, colour]) => isOver && colour === 'white');
    const states = {
      ...changes(now.colours, before.colours),
      ...Object.fromEntries(dead.map(([address]) => [address, 'freed' as const])),
    };
    const cleared = [...before.badges.keys()].filter((address) => !now.badges.has(address));
    const badges = {
      ...Object.fromEntries(cleared.map((address) => [address, ''])),
      ...changes(now.badges, before.badges),
    };
    const lists: [string, readonly string[]][] = [];
    if (now.stack) lists.push(['mark stack', now.stack.map((address) => labels.get(address) ?? address)]);
    if (now.freeList)
      lists.push(['free list', now.freeList.map(({ address, bytes }) => `${plural(bytes, 'byte')} at ${address}`)]);
    before = now;
    const writes = step?.slide || (isOver && slides) ? undefined : frame.writes;
    const text = isOver
      ? `The pass is over, and ${plural(trace.after?.pages.usedBytes ?? 0, 'byte')} are in use.`
      : frame.text;
    return {
      ...frame,
      text,
      writes,
      states,
      badges,
      lists,
      block: step?.object ?? step?.slide?.from ?? step?.freed?.address,
    };
  });
}

/** `fault` is a slot to point out when the pass is over. */
export function passOf(context: PageContext, bits: number, trace: PassTrace, fault?: string): Pass {
  const { title, before, after, steps } = trace;
  const stage: Stage = {
    wordBytes: bits / 8,
    objects: new Map(before.objects?.map((object) => [object.address, object])),
    labels: new Map(before.objects?.map(({ address }, i) => [address, `#${i + 1}`])),
    word: ({ value, meaning }) =>
      context.words.add(
        bits,
        { value, holds: meaning?.holds ?? '', target: meaning?.target, isMark: meaning?.isMark },
        meaning?.fields(BigInt(value)),
        meaning?.reread ?? asAnything(),
      ),
  };
  const bands = bandsOf(stage, trace);
  // A phase is the heading of its steps, and has no number. But a big heap has only its phases.
  const isBig = before.objects === undefined;
  const told = isBig ? steps : steps.filter(({ type }) => type !== 'phase');
  const frames = [
    firstFrame(trace),
    ...told.map((step, i) =>
      isBig
        ? stepFrame(stage, step, `phase ${i + 1} of ${told.length}`)
        : stepFrame(stage, step, `step ${i + 1} of ${told.length}`, phaseIn(steps.slice(0, steps.indexOf(step) + 1))),
    ),
    { ...lastFrame(stage, trace), fault },
  ];
  return {
    title,
    bands,
    frames: before.objects !== undefined && isInPlace(trace) ? withInPlace(stage, trace, told, frames) : frames,
    pages: pageMaps({ 'Before the pass': before.pages, 'After the pass': after?.pages }),
  };
}
