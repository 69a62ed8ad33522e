/** What `--check` says of each fault. */
import type { BlockFault, Fault, SlotFault } from '../check/causes.js';
import type { Trace, Visit } from '../check/trace.js';
import { descriptorPlace, roomAround } from '../check/words.js';
import type { Remedies } from '../gc/collector.js';
import type { Path } from '../graph/paths.js';
import { type Address, hex } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import type { Place } from '../model/shape.js';
import { remedy } from '../script/remedies.js';
import type { RootKind, Snapshot } from '../snapshot/snapshot.js';
import { plural, withArticle } from '../support/english.js';
import { isLayoutError } from '../support/errors.js';
import type { LazyList } from './common.js';
import { type Mention, mention, type PathStep, pathSteps } from './snapshot.js';

export interface Problem {
  readonly kind:
    | 'dangling-reference'
    | 'interior-reference'
    | 'wrong-tag'
    | 'raw-bits'
    | 'missed-barrier'
    | 'bad-header'
    | 'bad-length'
    | 'overrun';
  /** Of the bad word. */
  readonly address: string;
  readonly word: string;
  readonly text: string;
  /** What has the word, and the word's name there. Neither is given for a root, or a block that cannot be read. */
  readonly object?: Mention;
  readonly slot?: string;
  /** For a header or a length: the block that ends where its own starts. */
  readonly before?: Mention;
  readonly mistake: string;
  readonly remedy: string;
  /** If the heap does not settle which word is wrong: the other readings, the likelier first. `text` has them all. */
  readonly alternatives?: readonly (Account & Pick<Problem, 'address' | 'word'>)[];
  readonly root?: RootKind;
  readonly rootName?: string;
  /** From the root to the object, or to the last one before it that can be read. */
  readonly path: LazyList<PathStep>;
  /** For an overrun, where the path above is to the block that was hit: the path to the one that was overrun. */
  readonly pathBefore?: LazyList<PathStep>;
}

type Account = Pick<Problem, 'kind' | 'text' | 'mistake' | 'remedy'>;

const NAME_LENGTH = 60;
/** Nothing is mapped this low, so such a word is a number. */
const LOWEST_ADDRESS = 2 ** 16;
const BOUNDS = 'check each index and length in the unsafe or foreign code that writes there';

/** A summary reads other objects, which may be damaged too. */
function safeMention(snapshot: Snapshot, object: HeapObject | undefined): Mention | undefined {
  try {
    return object?.isWhole() ? mention(snapshot, object) : undefined;
  } catch (error) {
    if (isLayoutError(error)) return undefined;
    throw error;
  }
}

function nameOf(snapshot: Snapshot, object: HeapObject): string {
  const { summary = object.shape.type } = safeMention(snapshot, object) ?? {};
  const { type, block } = object.shape;
  const isShort = summary.length <= NAME_LENGTH && block.elements?.kind !== 'raw';
  const counted = block.elements && !block.rest ? `${type} of ${plural(object.count, block.elements.name)}` : type;
  return `the ${isShort ? summary : counted} at ${hex(object.asWord)}`;
}

function slotAccount(snapshot: Snapshot, trace: Trace, fault: SlotFault): Account {
  const { model, memory, spaces, upkeep, collector } = snapshot;
  const { kind, holder, slot, target, block, others } = fault;
  const object = holder < 0 ? undefined : trace.objectOf(holder);
  const place = object
    ? `${slotName(object, slot)} of ${nameOf(snapshot, object)}`
    : (trace.rootOf(holder).name ?? 'a root');
  const more = others === 0 ? '' : `. ${plural(others, 'more slot')} of it ${others === 1 ? 'is' : 'are'} wrong`;
  const account = (name: Problem['kind'], what: string, mistake: string, cure: keyof Remedies): Account => ({
    kind: name,
    text: `${place} holds ${hex(memory.word(slot))}, ${what}${more}`,
    mistake,
    remedy: remedy(collector, cure),
  });
  const RAW = 'an untagged number or a C pointer was stored as if it were a value';
  const FREED = `${RAW}, or its memory has been freed`;
  const STALE = 'a reference was kept where the collector does not look, and stored after its object had moved';
  const UNRECORDED = 'a young object was stored in an old one without the write barrier';
  if (kind === 'non-value') return account('raw-bits', 'which is neither a reference nor an immediate', RAW, 'rawBits');
  if (kind === 'unrecorded')
    return account(
      'missed-barrier',
      `which leads to younger memory, and ${upkeep?.barrier?.name} has no record of the store`,
      UNRECORDED,
      'barrier',
    );
  const address = model.addressOf(target);
  if (block !== undefined && kind === 'wrong-tag')
    return {
      ...account('wrong-tag', `whose tag does not fit ${nameOf(snapshot, block)}`, '', 'local'),
      mistake: `a reference was made from an address with the wrong tag; or ${STALE}`,
      remedy: `store ${hex(block.asWord)}, with the tag of ${withArticle(block.shape.type)}, if that is the object meant`,
    };
  if (block !== undefined) {
    const what = `which leads ${plural(address - block.address, 'byte')} into ${nameOf(snapshot, block)}`;
    const found = account(
      'interior-reference',
      what,
      `a pointer to an object's contents was stored; or ${STALE}`,
      'local',
    );
    return { ...found, remedy: `store the object itself, and an index beside it; or ${found.remedy}` };
  }
  const vacancy = upkeep?.vacancies?.find(({ start, end }) => address >= start && address < end);
  const space = spaces.at(address);
  if (vacancy?.isNursery)
    return account('dangling-reference', `which leads to no object in ${vacancy.name}`, UNRECORDED, 'barrier');
  if ((vacancy ?? space) !== undefined && roomAround(snapshot, address) === undefined) {
    const what = `which leads to ${vacancy?.name ?? `a free part of the ${space?.name} space`}`;
    if (object && spaces.at(object.address)?.isUntraced)
      return account(
        'dangling-reference',
        what,
        'an object that the collector does not scan refers into the heap',
        'static',
      );
    return account('dangling-reference', what, `${STALE}; or ${UNRECORDED}`, 'local');
  }
  if (address >= LOWEST_ADDRESS && memory.covers(address - (address % 4), 4))
    return space === undefined
      ? account('dangling-reference', 'which leads outside the heap, to no object', FREED, 'rawBits')
      : account('dangling-reference', 'where no object starts', `${RAW}; or ${STALE}`, 'rawBits');
  return account('dangling-reference', 'which leads to unmapped memory', FREED, 'rawBits');
}

function wrongDescriptor({ model, memory }: Snapshot, block: HeapObject): string {
  const place = descriptorPlace(block.shape) as Place;
  const { type, block: described } = block.shape;
  const reference = block.targetAt(place);
  const target = reference === undefined ? undefined : model.objectAt(memory, reference);
  const wanted = [described.describedBy ?? []].flat().join(' or ');
  const what = target ? `${withArticle(target.shape.type)}, and no ${wanted}` : `no ${wanted}`;
  return `the ${type} at ${hex(block.asWord)} is described by ${hex(block.valueAt(place))}, which leads to ${what}`;
}

function blockAccount(snapshot: Snapshot, { kind, start, block, before }: BlockFault, isAlone: boolean): Account {
  const word = hex(snapshot.memory.word(start));
  const hasMoved = before !== undefined && before.address + before.size !== start;
  const neighbour =
    before && nameOf(snapshot, before) + (hasMoved ? ` (just moved from ${hex(start - before.size)})` : '');
  const afterwards = neighbour === undefined || !isAlone ? '' : `. The block before it is ${neighbour}`;
  if (kind === 'overrun')
    return {
      kind,
      text: `${neighbour} was written past its end: the next block, at ${hex(start)}, now starts with ${word}`,
      mistake: `more was written than the ${before?.shape.type} has room for`,
      remedy: `allocate room for all that is written, with any terminator, and ${BOUNDS}`,
    };
  const mistake = `the word was overwritten, perhaps by a store past the end of the block before it`;
  if (kind === 'bad-header' || block === undefined)
    return {
      kind: 'bad-header',
      text: `the block at ${hex(start)} has lost its header, and starts with ${word}${afterwards}`,
      mistake,
      remedy: BOUNDS,
    };
  if (kind === 'bad-descriptor')
    return { kind: 'bad-header', text: wrongDescriptor(snapshot, block) + afterwards, mistake, remedy: BOUNDS };
  const { type, counter, block: described } = block.shape;
  const length = counter && described.elements ? plural(BigInt(block.count), described.elements.name) : 'a size';
  const effect = {
    'too-long': 'which is more than it has room for',
    'too-short': 'which is too few',
    'too-long-or-short': 'which does not end where the next block starts',
  }[kind];
  return {
    kind: 'bad-length',
    text: `the ${type} at ${hex(block.asWord)} claims ${length}, ${effect}${afterwards}`,
    mistake: `the block was made with one length and given another; or ${mistake}`,
    remedy: `never change a block's length, and ${BOUNDS}`,
  };
}

/** To a visit, and on through one of its slots. */
function pathTo(trace: Trace, last: Visit, lastSlot: Address | undefined): Path {
  const visits: Visit[] = [];
  let visit = last;
  for (; visit >= 0; visit = trace.arrivalAt(visit).holder) visits.push(visit);
  visits.reverse();
  return {
    root: trace.rootOf(visit),
    strength: 'strong',
    isAlive: true,
    length: visits.length,
    stepAt: (index) => ({
      object: trace.objectOf(visits[index]),
      slot: index + 1 < visits.length ? trace.arrivalAt(visits[index + 1]).slot : lastSlot,
    }),
  };
}

export function problemOf(snapshot: Snapshot, trace: Trace, fault: Fault): Problem {
  const isBlock = 'start' in fault;
  const [address, word] = isBlock ? [fault.address, fault.referrer ?? fault.culprit] : [fault.slot, fault];
  const object = isBlock ? fault.block : fault.holder < 0 ? undefined : trace.objectOf(fault.holder);
  const path = word && pathTo(trace, word.holder, word.slot);
  const readings = [fault, ...(fault.rivals ?? [])].map((each) => {
    const at = 'start' in each ? each.address : each.slot;
    const account =
      'start' in each ? blockAccount(snapshot, each, !fault.rivals?.length) : slotAccount(snapshot, trace, each);
    return { ...account, address: hex(at), word: hex(snapshot.memory.word(at)) };
  });
  const [{ kind, mistake, remedy }, ...alternatives] = readings;
  const text = (alternatives.length > 0 ? 'either ' : '') + readings.map((each) => each.text).join('; or else ');
  const culprit = isBlock && fault.referrer ? fault.culprit : undefined;
  const shown = kind === 'overrun' || kind === 'bad-header' ? undefined : object;
  return {
    kind,
    address: hex(address),
    word: hex(snapshot.memory.word(address)),
    text,
    object: safeMention(snapshot, shown),
    slot: shown && slotName(shown, address),
    before: isBlock ? safeMention(snapshot, fault.before) : undefined,
    mistake,
    remedy,
    alternatives: alternatives.length > 0 ? alternatives : undefined,
    root: path?.root.kind,
    rootName: path?.root.name,
    path: pathSteps(snapshot, path),
    pathBefore: culprit && pathSteps(snapshot, pathTo(trace, culprit.holder, culprit.slot)),
  };
}
