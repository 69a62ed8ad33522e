/** What GENCGC remembers of a generation in order to decide when to collect it and when to raise it. */
interface Statistics {
  /** Collections since it last raised its survivors. */
  collections: number;
  /** It is not collected until it is larger than this. */
  trigger: number;
  /** Its size at each collection of the one below, added up: over its size, that is its average age. */
  ageBytes: number;
}

export interface ScheduleOptions {
  /** Nothing is raised past this generation. */
  readonly oldest: number;
  /** How much a generation must grow between its collections. */
  readonly triggerStep: number;
  readonly minimumAge: number;
}

const FIRST_TRIGGER = 2_000_000;

/** Chooses the passes of a collection. Each takes one generation, and sends its survivors to `target`. */
export class Schedule {
  private readonly generations: Statistics[];

  constructor(
    private readonly options: ScheduleOptions,
    private readonly bytesIn: (generation: number) => number,
    private readonly pass: (generation: number, target: number) => void,
  ) {
    this.generations = Array.from({ length: options.oldest + 1 }, () => ({
      collections: 0,
      trigger: FIRST_TRIGGER,
      ageBytes: 0,
    }));
  }

  /** The real one raises through every generation in turn. Passes through empty ones change nothing but addresses. */
  full(): void {
    const { oldest } = this.options;
    const filled = this.generations
      .map((_, generation) => generation)
      .filter((generation) => this.bytesIn(generation) > 0);
    for (const [i, generation] of (filled.length === 0 ? [0] : filled).entries())
      this.collect(generation, filled[i + 1] ?? oldest);
    for (const statistics of this.generations) statistics.collections = 0;
    this.generations[oldest].trigger = this.bytesIn(oldest) + this.options.triggerStep;
  }

  /** The nursery, raised every second time; after a raise, the next generation too if it is large and old enough. */
  minor(): void {
    const { oldest, minimumAge } = this.options;
    for (let generation = 0; ; generation++) {
      const raises = generation < oldest && this.generations[generation].collections >= 1;
      if (raises) this.generations[generation + 1].ageBytes += this.bytesIn(generation + 1);
      this.collect(generation, raises ? generation + 1 : generation);
      if (!raises) return;
      const [next, bytes] = [this.generations[generation + 1], this.bytesIn(generation + 1)];
      if (bytes <= next.trigger || next.ageBytes / bytes <= minimumAge) return;
    }
  }

  private collect(generation: number, target: number): void {
    this.pass(generation, target);
    const statistics = this.generations[generation];
    statistics.collections = target === generation ? statistics.collections + 1 : 0;
    statistics.trigger = this.bytesIn(generation) + this.options.triggerStep;
    statistics.ageBytes = 0;
  }
}
