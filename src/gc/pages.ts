import type { Address } from '../memory/word.js';
import type { Arena, Cell } from './arena.js';
import type { Area } from './heap.js';
import type { Stream } from './stream.js';

/** A run of pages with one generation and one type, filled upwards: a page table's entry. */
export class Region {
  /** The end of its objects. While a stream is filling it, see `end`. */
  top: Cell;
  large = false;
  /** The only objects left in it, once pinning has kept it while their neighbours moved out. */
  survivors: ReadonlyMap<Cell, number> | undefined = undefined;
  pinned = false;
  /** The stream that is filling it now. */
  filler: Stream | undefined = undefined;

  constructor(
    readonly start: Cell,
    public limit: Cell,
    public type: Stream,
    public generation: number,
  ) {
    this.top = start;
  }

  get end(): Cell {
    return this.filler?.free ?? this.top;
  }

  get usedCells(): number {
    if (this.survivors === undefined) return this.end - this.start;
    let cells = 0;
    for (const size of this.survivors.values()) cells += size;
    return cells;
  }
}

/** Hands out the arena's pages, lowest first, and knows which region each belongs to. */
export class PageTable {
  /** By generation. */
  private readonly regions: Set<Region>[] = [];
  private readonly byPage: (Region | undefined)[] = [];
  /** By run length: no free run that long starts below this page. */
  private readonly searchFrom = new Map<number, number>();
  private readonly filling = new Map<Stream, Region>();
  /** By generation: the cells used in regions that no stream is filling. */
  private readonly closedCells: number[] = [];
  /** Pages from here up have never been handed out, so they still hold zeros. */
  touchedEnd: Cell = 0;

  constructor(
    private readonly arena: Arena,
    readonly pageCells: number,
    readonly limitBytes: number,
  ) {}

  /** Undefined if the heap has no run of free pages that long. The caller backs the pages. */
  allocate(cells: number, type: Stream, generation: number): Region | undefined {
    const pages = Math.max(1, Math.ceil(cells / this.pageCells));
    let first = this.searchFrom.get(pages) ?? 0;
    for (let page = first; page < first + pages && page < this.byPage.length; page++) {
      if (this.byPage[page] !== undefined) first = page + 1;
    }
    if ((first + pages) * this.pageCells * 4 > this.limitBytes) return undefined;
    this.searchFrom.set(pages, first + pages);
    const region = new Region(first * this.pageCells, (first + pages) * this.pageCells, type, generation);
    for (let page = first; page < first + pages; page++) this.byPage[page] = region;
    this.touchedEnd = Math.max(this.touchedEnd, region.limit);
    this.inGeneration(generation).add(region);
    return region;
  }

  /** Lets a stream fill a region, up to `limit`, in place of the one that it was filling. */
  fillWith(stream: Stream, region: Region, limit = region.limit): void {
    this.close(stream);
    stream.open(region.start, limit);
    region.filler = stream;
    this.filling.set(stream, region);
  }

  /**
   * Adds the next page to the region that a stream has filled to the brim, if `allocate` would choose that page anyway.
   * It spares a large heap most of its regions.
   */
  extend(stream: Stream): boolean {
    const region = this.filling.get(stream);
    if (region === undefined || stream.free !== region.limit) return false;
    const page = region.limit / this.pageCells;
    const limit = region.limit + this.pageCells;
    if (this.searchFrom.get(1) !== page || this.byPage[page] !== undefined || limit * 4 > this.limitBytes) return false;
    this.searchFrom.set(1, page + 1);
    this.byPage[page] = region;
    this.touchedEnd = Math.max(this.touchedEnd, limit);
    region.limit = limit;
    stream.limit = limit | 0;
    return true;
  }

  close(stream: Stream): void {
    const region = this.filling.get(stream);
    if (region === undefined) return;
    const top = region.end;
    region.filler = undefined;
    this.setTop(region, top);
    this.filling.delete(stream);
    stream.open(0, 0);
  }

  closeAll(): void {
    for (const stream of this.filling.keys()) this.close(stream);
  }

  setTop(region: Region, top: Cell): void {
    this.change(region, () => {
      region.top = top;
    });
  }

  /** Moves a closed region to another generation, with only `survivors` left in it if they are given. */
  relabel(region: Region, generation: number, survivors = region.survivors): void {
    this.regions[region.generation].delete(region);
    this.change(region, () => {
      region.generation = generation;
      region.survivors = survivors;
    });
    this.inGeneration(generation).add(region);
  }

  free(region: Region): void {
    this.count(region, -1);
    this.regions[region.generation].delete(region);
    this.byPage.fill(undefined, region.start / this.pageCells, region.limit / this.pageCells);
    this.searchFrom.clear();
  }

  at(cell: Cell): Region | undefined {
    return cell < 0 ? undefined : this.byPage[Math.floor(cell / this.pageCells)];
  }

  inGeneration(generation: number): Set<Region> {
    while (this.regions.length <= generation) this.regions.push(new Set());
    return this.regions[generation];
  }

  holds(address: Address): boolean {
    const cell = this.arena.cellOf(address);
    const region = this.at(cell);
    return region !== undefined && cell < region.end && (region.survivors?.has(cell) ?? true);
  }

  /** In one generation, or in all. */
  usedBytes(generation?: number): number {
    let cells =
      generation === undefined
        ? this.closedCells.reduce((sum, part) => sum + part, 0)
        : (this.closedCells[generation] ?? 0);
    for (const region of this.filling.values())
      if ((generation ?? region.generation) === region.generation) cells += region.usedCells;
    return cells * 4;
  }

  /** `hasRoom` says whether a region's free end can still be used. */
  areas(
    isDirty: (region: Region) => boolean,
    hasRoom = (region: Region): boolean => region.filler !== undefined,
  ): Area[] {
    const regions = this.regions.flatMap((generation) => [...generation]).sort((a, b) => a.start - b.start);
    return regions.map((region) => {
      const [bytes, usedBytes] = [(region.limit - region.start) * 4, region.usedCells * 4];
      const flags = { large: region.large, pinned: region.pinned, dirty: isDirty(region) };
      return {
        name: region.type.name,
        generation: region.generation,
        start: this.arena.addressOf(region.start),
        bytes,
        usedBytes,
        wastedBytes: hasRoom(region) ? 0 : bytes - usedBytes,
        pages: bytes / 4 / this.pageCells,
        flags: (['large', 'pinned', 'dirty'] as const).filter((flag) => flags[flag]),
      };
    });
  }

  private change(region: Region, edit: () => void): void {
    this.count(region, -1);
    edit();
    this.count(region, 1);
  }

  private count(region: Region, sign: number): void {
    this.closedCells[region.generation] = (this.closedCells[region.generation] ?? 0) + sign * region.usedCells;
  }
}
