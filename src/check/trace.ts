/** The careful half of a check: follows all that the roots reach, and notes each word that is wrong. */
import { rangeAround } from '../memory/ranges.js';
import type { Address, Reference } from '../memory/word.js';
import { type EdgeVisitor, eachEdge } from '../model/edges.js';
import { HeapObject } from '../model/object.js';
import type { Root } from '../snapshot/snapshot.js';
import { NumberList } from '../support/number-list.js';
import { Chart } from './chart.js';
import type { Survey } from './survey.js';
import { claimedObject, eachNonValue, isOverlookedRoot, isUnknowable } from './words.js';

/** The number of a live object, in the order in which they were reached. A root's is negative. */
export type Visit = number;

/** A word in a live object or a root. It may be the cause of some damage, or only its debris. */
export interface Symptom {
  /** A `stray` reference leads to no object. An `unconfirmed` one seems to, where no scan has met one. */
  readonly kind: 'non-value' | 'misdescribed' | 'stray' | 'unconfirmed' | 'unrecorded';
  readonly holder: Visit;
  readonly slot: Address;
  readonly target: Reference;
}

const MOST_SYMPTOMS = 100_000;
const PROGRESS_STEPS = 0xffff;

export class Trace {
  readonly live: Chart;
  readonly symptoms: Symptom[] = [];
  /** By visit. */
  private readonly references = new NumberList();
  private readonly holders = new NumberList();
  private readonly slots = new NumberList();
  private readonly roots: Root[] = [];
  private opened = 0;
  /** The last stretch that was found to be scanned. */
  private recent = { start: 0, end: 0 };

  constructor(private readonly survey: Survey) {
    const { model, spaces, roots } = survey.snapshot;
    this.live = new Chart(model);
    // A path from a variable says more than one from a stack.
    const all = [...roots()];
    const isLate = ({ kind }: Root): boolean => kind === 'stack' || kind === 'permanent space';
    for (const group of [all.filter((root) => !isLate(root)), all.filter(isLate)]) {
      for (const root of group) this.start(root);
      this.run();
    }
    spaces.scanAsItLies('checking', ({ isPermanent, wasLoaded }) => ({ length, base, starts, shapes }) => {
      for (let at = 0; at < length; at++) {
        const address = base + 4 * starts[at];
        if (this.live.at(address) === undefined && (isPermanent || wasLoaded?.(address)))
          this.start({ reference: address + model.shapes[shapes[at]].displacement, kind: 'permanent space' });
      }
      return true;
    });
    this.run();
  }

  get count(): number {
    return this.references.length;
  }

  /** Whether a scan has said what lies at an address. */
  wasScanned(address: Address): boolean {
    const { snapshot, uncharted } = this.survey;
    if (address >= this.recent.start && address < this.recent.end) return true;
    const range = rangeAround(snapshot.spaces.at(address)?.ranges ?? [], address);
    if (range === undefined) return false;
    this.recent = { start: range.start, end: rangeAround(uncharted, range.end - 1)?.start ?? range.end };
    return address < this.recent.end;
  }

  objectOf(visit: Visit): HeapObject {
    const { model, memory } = this.survey.snapshot;
    return model.objectAt(memory, this.references.at(visit)) as HeapObject;
  }

  addressOf(visit: Visit): Address {
    return this.survey.snapshot.model.addressOf(this.references.at(visit));
  }

  /** The word through which it was first reached. */
  arrivalAt(visit: Visit): Pick<Symptom, 'holder' | 'slot' | 'target'> {
    return { holder: this.holders.at(visit), slot: this.slots.at(visit), target: this.references.at(visit) };
  }

  rootOf(visit: Visit): Root {
    return this.roots[-1 - visit];
  }

  private start(root: Root): void {
    const { reference, kind, slot } = root;
    const { model } = this.survey.snapshot;
    const holder = -this.roots.push(root);
    if (isOverlookedRoot(this.survey.snapshot, root))
      this.note({ kind: 'unrecorded', holder, slot: slot ?? 0, target: reference });
    else if (slot !== undefined) this.meet(reference, holder, slot, true);
    // Any other root is a guess, which proves nothing if it leads nowhere.
    else if (this.wasScanned(model.addressOf(reference)) ? this.survey.isCharted(reference) : kind !== 'stack')
      this.reach(reference, holder, -1);
  }

  private run(): void {
    const { survey } = this;
    const { snapshot, isImmediate } = survey;
    const { model, memory, spaces, upkeep } = snapshot;
    let visit: Visit;
    let object: HeapObject;
    const nonValue = (slot: Address): void => this.note({ kind: 'non-value', holder: visit, slot, target: 0 });
    const edge: EdgeVisitor = (target, slot, strength) => {
      if (slot < 0) this.reach(target, visit, slot);
      // A collection leaves weak references until last.
      else if (strength !== 'strong' && upkeep?.collection !== undefined) return;
      else if (upkeep?.barrier?.overlooks(slot, target, object.address, object.shape))
        this.note({ kind: 'unrecorded', holder: visit, slot, target });
      else this.meet(target, visit, slot, strength !== 'weak');
    };
    for (; this.opened < this.count; this.opened++) {
      visit = this.opened;
      if ((visit & PROGRESS_STEPS) === 0) spaces.progress('tracing', visit, this.survey.count);
      const address = this.addressOf(visit);
      const shape = this.live.at(address) as HeapObject['shape'];
      object = shape.mayBeUnlike(memory, address)
        ? this.objectOf(visit)
        : new HeapObject(model, memory, shape, address);
      if (!survey.isCleared(shape, address)) {
        if (survey.isMisdescribed(object)) this.note({ kind: 'misdescribed', holder: visit, slot: address, target: 0 });
        eachNonValue(object, isImmediate, nonValue);
      }
      eachEdge(object, edge);
    }
  }

  private meet(target: Reference, holder: Visit, slot: Address, isFollowed: boolean): void {
    const { survey } = this;
    const address = survey.snapshot.model.addressOf(target);
    const tag = survey.snapshot.model.tagOf(target);
    if (this.live.at(address)?.tag === tag && survey.chart.at(address)?.tag === tag) return;
    if (survey.chart.at(address)?.tag === tag && this.live.at(address) === undefined) {
      if (isFollowed) this.reach(target, holder, slot);
      return;
    }
    if (isUnknowable(survey.snapshot, address)) return;
    const wasScanned = this.wasScanned(address);
    const isConfirmed = wasScanned && survey.isCharted(target);
    const isContradicted = wasScanned && !isConfirmed && survey.chart.at(address) !== undefined;
    const isThere =
      !isContradicted &&
      (isFollowed ? this.reach(target, holder, slot) : claimedObject(survey.snapshot, target) !== undefined);
    if (!isThere) this.note({ kind: 'stray', holder, slot, target });
    else if (wasScanned && !isConfirmed) this.note({ kind: 'unconfirmed', holder, slot, target });
  }

  /** False if there is no such object. */
  private reach(target: Reference, holder: Visit, slot: Address): boolean {
    const { snapshot, chart } = this.survey;
    const [address, tag] = [snapshot.model.addressOf(target), snapshot.model.tagOf(target)];
    const known = this.live.at(address);
    if (known !== undefined) return known.tag === tag;
    const charted = chart.at(address);
    if ((charted === undefined || snapshot.upkeep?.unsettled) && isUnknowable(snapshot, address)) return true;
    const shape = charted?.tag === tag ? charted : claimedObject(snapshot, target)?.shape;
    if (shape === undefined) return false;
    this.live.add(address, shape.index);
    this.references.push(target);
    this.holders.push(holder);
    this.slots.push(slot);
    return true;
  }

  private note(symptom: Symptom): void {
    if (this.symptoms.length < MOST_SYMPTOMS) this.symptoms.push(symptom);
  }
}
