/** Where a paste lies in a target's memory, and where in it to start. */
import { alignUp, hex, TWO_TO_32 } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import { LOWEST_ADDRESS } from './evidence.js';
import { type Paste, spansAt } from './paste.js';
import { PasteMemory } from './paste-memory.js';
import type { Span } from './spans.js';
import type { Start } from './survey.js';

export interface Placing {
  readonly memory: PasteMemory;
  readonly start: Start;
  readonly remarks: readonly string[];
}

const SHOWN_RANGES = 3;

function extentOf({ ranges }: PasteMemory): string {
  const shown = ranges.slice(0, SHOWN_RANGES).map(({ start, end }) => `${hex(start)} to ${hex(end)}`);
  return shown.join(', ') + (ranges.length > SHOWN_RANGES ? ` and ${ranges.length - SHOWN_RANGES} more ranges` : '');
}

function fromFirstWord(paste: Paste, model: Model, memory: PasteMemory, spans: readonly Span[]): Placing[] {
  const { alignment } = model.scheme;
  const address = alignUp(paste.first, alignment);
  if (address === paste.first) return [{ memory, start: { address }, remarks: [] }];
  const tagged = paste.first % model.wordBytes === 0 ? '' : ' If that is a reference, take its tag off and dump again.';
  const remark = `The dump starts at ${hex(paste.first)}, and blocks start on multiples of ${alignment}.`;
  const skipped = { memory, start: { address }, remarks: [`${remark}${tagged}`] };
  if (!paste.hasOffsets) return [skipped];
  const moved = new PasteMemory(model.bits, spans, -paste.first);
  return [{ memory: moved, start: { address: 0 }, remarks: [`${remark} Its first word is counted as 0x0.`] }, skipped];
}

function fromReference(
  paste: Paste,
  model: Model,
  memory: PasteMemory,
  spans: readonly Span[],
  at: bigint,
): Placing[] | string {
  const { alignment } = model.scheme;
  if (at < 0n || at >= 2n ** BigInt(Math.min(model.bits, 52)))
    return `--at ${at < 0n ? at : hex(at)} is no possible address on ${model.bits} bits`;
  if (paste.hasOffsets && Number(at) === paste.first && paste.first % alignment !== 0)
    return fromFirstWord(paste, model, memory, spans);
  const reference = model.asReference(at);
  const address = reference === undefined ? Number(at) : model.addressOf(reference);
  if (address % alignment !== 0 || address < 0)
    return `--at ${hex(at)} is neither a reference nor the address of a block, which is a multiple of ${alignment}`;
  if (memory.covers(address, model.wordBytes)) return [{ memory, start: { address, reference }, remarks: [] }];
  const offset = paste.first + address;
  if (address < LOWEST_ADDRESS && offset % alignment === 0 && memory.covers(offset, model.wordBytes)) {
    const start = { address: offset, reference: reference === undefined ? undefined : paste.first + reference };
    return [{ memory, start, remarks: [`--at ${hex(at)} is taken as an offset from the dump's first word.`] }];
  }
  if (!paste.hasOffsets || (address < LOWEST_ADDRESS && address > 0))
    return `--at ${hex(at)} leads outside the dump, which holds ${extentOf(memory)}`;
  const why = paste.form === 'words' ? 'The dump has no addresses' : "The dump's addresses are file offsets";
  const remarks = [`${why}, so it is placed with its first word at ${hex(address)}, where ${hex(at)} points.`];
  return [
    { memory: new PasteMemory(model.bits, spans, address - paste.first), start: { address, reference }, remarks },
  ];
}

/** The ways to place the paste, or why there is none. `at` is a reference, or the untagged address of a block. */
export function placingsOf(paste: Paste, model: Model, at: bigint | undefined): Placing[] | string {
  const spans = spansAt(paste, model.bits);
  if (spans === undefined) return `its words are wider than ${model.bits} bits`;
  if (model.bits === 32 && !paste.hasOffsets && paste.first >= TWO_TO_32) return 'its addresses are wider than 32 bits';
  const memory = new PasteMemory(model.bits, spans);
  const placings =
    at === undefined ? fromFirstWord(paste, model, memory, spans) : fromReference(paste, model, memory, spans, at);
  if (typeof placings === 'string')
    return memory.ranges.length > 0 ? placings : `it has no whole ${model.bits}-bit word`;
  const filled = placings.filter((placing) => placing.memory.ranges.length > 0);
  return filled.length > 0 ? filled : `it has no whole ${model.bits}-bit word at a multiple of ${model.wordBytes}`;
}
