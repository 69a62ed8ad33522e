/** What a faulting address is in an SBCL process, apart from the misused immediates that the model finds. */
import { DAMAGE_REMEDY, type Diagnosis, hex, type Model, type PrintedWord } from '../../../src/plugin.js';
import type { Stack } from '../../lisp/backtrace.js';
import { badPointersIn, type Place, placeIn } from '../../lisp/stack-owners.js';
import type { Sign } from '../signs.js';
import { CHECK_ADVICE } from './known-messages.js';
import type { Fault } from './readers.js';

/** Nothing is mapped below this. */
const NULL_BYTES = 0x1_0000n;
/** How far past its start a heap is believed to reach, by word size. The text does not give its size. */
const HEAP_REACH = { 32: 2n ** 30n, 64: 2n ** 36n };
/** Static and immobile space lie within this of NIL. */
const STATIC_REACH = 2n ** 27n;

export function faultSigns({ address, pc, sp }: Fault): Sign[] {
  const signs: Sign[] = [];
  const isNarrow = (word = 0n): boolean => word < 2n ** 32n;
  // On macOS a 64-bit stack is low too, and so is code in immobile space.
  const isImmobile = pc !== undefined && pc >> 27n === 0x5000_0000n >> 27n;
  if (![address, pc, sp].every(isNarrow))
    signs.push({ what: 'the width of the addresses', fits: ({ bits }) => bits === 64 });
  else if (sp !== undefined && !isImmobile)
    signs.push({ what: 'the width of the addresses', fits: ({ bits }) => bits === 32 });
  if (pc !== undefined)
    signs.push({
      what: sp === undefined ? 'the lack of a stack pointer' : 'the registers',
      fits: ({ architecture }) => (architecture === 'arm64') === (sp === undefined),
    });
  if (address !== undefined)
    signs.push({
      what: "the address's nearness to NIL",
      fits: ({ nil }) => address >= nil - 256n && address < nil + 4096n,
    });
  return signs;
}

function placeOf(address: bigint, model: Model, references: readonly PrintedWord[]): string {
  const reach = HEAP_REACH[model.bits];
  const usual = BigInt(model.scheme.addresses.heap);
  const nil = model.immediates.singleton('empty')?.word ?? 0n;
  const distance = (from: bigint): bigint => (address > from ? address - from : from - address);
  if ((address >= usual && address < usual + reach) || references.some(({ word }) => distance(word) < reach / 64n))
    return 'it lies where the Lisp heap usually does, or just past its end, as a stale reference or an index out of bounds does';
  if (distance(nil) < STATIC_REACH)
    return "it lies among SBCL's static and immobile objects, outside the collected heap";
  return 'it lies outside the Lisp heap, so it is a bad foreign pointer, or raw bits that were taken for a reference';
}

/** Whose instruction faulted, if the text shows it. */
type Site = 'lisp' | 'foreign' | undefined;

function siteOf({ pc, isInLispCode, library }: Fault, model: Model, { foreign, user }: Place): Site {
  if (isInLispCode) return 'lisp';
  if (library !== undefined || foreign !== undefined) return 'foreign';
  if (user !== undefined) return 'lisp';
  // On arm64 the message does not name the code object. A 32-bit process has its libraries too near the heap to tell.
  const heap = BigInt(model.scheme.addresses.heap);
  return model.bits === 64 && pc !== undefined && pc >= heap && pc < heap + HEAP_REACH[64] ? 'lisp' : undefined;
}

/** An x86-64 gives no address for a pointer whose top bits are not all alike, and the kernel then reports 0. */
const hidesWildAddresses = (model: Model): boolean => model.scheme.architecture === 'x86-64';

function readingsOf(address: bigint, model: Model, site: Site, references: readonly PrintedWord[]): string[] {
  if (address >= NULL_BYTES) return [placeOf(address, model, references)];
  const pointer = site === 'lisp' ? 'a null system-area or alien pointer' : 'a null pointer';
  if (address > 0n) return [`${pointer} is followed to its byte ${address}, outside the Lisp heap`];
  const followed = `${pointer} is followed, outside the Lisp heap`;
  if (!hidesWildAddresses(model)) return [followed];
  const wild = 'the pointer is so wild that the processor gives no address';
  const float = `${wild}, as when a float's bits are taken for one`;
  return site === 'lisp' ? [float, followed] : [followed, site === 'foreign' ? wild : float];
}

/** Left out where the address itself says the most. */
function summaryOf(address: bigint, model: Model, site: Site, { user }: Place): string | undefined {
  const at = `the fault at ${hex(address)}`;
  if (site === 'foreign') {
    const pointer =
      address >= NULL_BYTES ? 'a bad' : address === 0n && hidesWildAddresses(model) ? 'a null or wild' : 'a null';
    return `Check the arguments of the innermost foreign call${user ? `, in ${user.name}` : ''}: ${at} is in foreign code, which followed ${pointer} pointer.`;
  }
  if (address !== 0n) return undefined;
  const misuse = `a value of the wrong type in unchecked code${hidesWildAddresses(model) ? ', such as a float used as a list' : ''}`;
  return site === 'lisp'
    ? `Look${user ? ` in ${user.name}` : ''} for ${misuse}, or for a null system-area pointer: ${at} is in compiled Lisp code, and the text does not show which it was.`
    : `Look for a null pointer, or for ${misuse}: the text does not show whether ${at} is in foreign code or in Lisp.`;
}

const RECOMPILE =
  'Compile the suspect code with (declaim (optimize (safety 3))): a wrong type or index then gives an error that names it.';

function diagnoseWithoutAddress({ isAccessViolation }: Fault, place: Place): Diagnosis {
  const { foreign, user } = place;
  const lead = isAccessViolation
    ? 'EXCEPTION_ACCESS_VIOLATION is a memory fault on Windows, which this release reports with no address'
    : 'SBCL reports a memory fault or corruption, and no address could be read from the text';
  const remedy = foreign
    ? `it is in foreign code, so check the arguments of the innermost foreign call${user ? `, in ${user.name}` : ''}`
    : user
      ? `look first at ${user.name}`
      : `paste ${isAccessViolation ? 'the backtrace' : 'the lines after it'}`;
  return {
    kind: 'fault',
    cause: 'unknown',
    summary: `${lead}: ${remedy}.`,
    evidence: badPointersIn(place),
    missing: isAccessViolation ? [] : ['the line "Memory fault at …"'],
    advice: foreign ? [] : [RECOMPILE],
  };
}

/** SBCL's own code is taken to be right, so what it was given was not. */
function diagnoseInRuntime(address: bigint, place: Place): Diagnosis {
  const { runtime, user, part } = place;
  const inside = part === 'collector' ? "SBCL's collector" : `SBCL's own ${runtime}${part ? `, in its ${part}` : ''}`;
  const remedy =
    part === 'collector'
      ? DAMAGE_REMEDY
      : `look for unsafe or foreign code that earlier damaged the data that ${user?.name ?? 'the program'} gave it, or for a bad pointer or a value of the wrong type among its arguments`;
  return {
    kind: 'fault',
    cause: part === 'collector' ? 'corruption' : undefined,
    summary: `The fault at ${hex(address)} is in ${inside}: ${remedy}.`,
    fault: { address, readings: ['a damaged reference is followed'], isLikelier: true },
    evidence: badPointersIn(place),
    advice: [RECOMPILE, CHECK_ADVICE],
  };
}

export function diagnoseFault(fault: Fault, model: Model, stack: Stack): Diagnosis {
  const { address, pc, isReadOnly } = fault;
  const place = placeIn(stack);
  if (address === undefined) return diagnoseWithoutAddress(fault, place);
  if (address === pc)
    return {
      kind: 'fault',
      fault: { address, readings: ['the program jumped there'], isLikelier: true, isSettled: true },
      summary: `The program jumped to ${hex(address)}, where there is no code: look for a bad function pointer or return address${place.user ? ` under ${place.user.name}` : ''}, and not for a bad data pointer.`,
      evidence: ["The pc equals the fault's address, so no instruction there ran.", ...badPointersIn(place)],
    };
  if (isReadOnly)
    return {
      kind: 'fault',
      fault: { address, readings: ['a constant in read-only space was written to'], isLikelier: true },
      summary: `The program wrote to a constant at ${hex(address)}, such as a symbol's name or a literal string: change a copy of it instead.`,
    };
  // A misused immediate is off by a pointer's tag, where C's own fields are aligned.
  const isAligned = address % 4n === 0n;
  const nil = model.immediates.singleton('empty')?.word ?? 0n;
  const isNearValue =
    BigInt.asUintN(model.bits, address + 256n) < 2n ** 26n || (address >= nil - 256n && address < nil + 4096n);
  const site = siteOf(fault, model, place);
  if (place.part === 'collector' || (place.runtime !== undefined && site !== 'foreign'))
    return diagnoseInRuntime(address, place);
  const isLikelier =
    site === 'foreign' || address === 0n || !isNearValue || (isAligned && address < 4096n && site !== 'lisp');
  const summary = summaryOf(address, model, site, place);
  const named = fault.library ?? /function:?\s+([A-Za-z_]\w*)/.exec(place.foreign ?? '')?.[1];
  const where = {
    lisp: ', in compiled Lisp code',
    foreign: `, in foreign code${named ? ` (${named})` : ''}`,
    open: '',
  };
  const foreignCalls = 'Check the foreign calls and system-area pointers nearest the top of the backtrace.';
  return {
    kind: 'fault',
    ...(summary === undefined ? {} : { summary }),
    fault: { address, readings: readingsOf(address, model, site, stack.words), isLikelier, frame: place.user },
    evidence: [
      ...(pc === undefined ? [] : [`The instruction at ${hex(pc)} faulted${where[site ?? 'open']}.`]),
      ...badPointersIn(place),
      ...(fault.fatal ? [`SBCL then stopped with a fatal error: "${fault.fatal}"`] : []),
      ...(isLikelier
        ? []
        : [
            "Unchecked code takes any word for a reference, removes the tag that it expects, and adds a slot's offset. The address alone does not show which slot.",
          ]),
    ],
    advice: site === 'foreign' ? [] : isLikelier && site === undefined ? [foreignCalls, RECOMPILE] : [RECOMPILE],
  };
}
