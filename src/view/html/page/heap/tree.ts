import type { HeapMap } from '../../../../report/heap-map-data.js';
import { roughSize } from '../../../../support/english.js';

export const bytesText = roughSize;

/** A map's boxes as a tree. Each is known by its index, and the top of the tree is -1. */
export class Boxes {
  readonly bytes: number;
  private readonly children = new Map<number, number[]>();

  constructor(readonly map: HeapMap) {
    for (const [box, { parent }] of map.boxes.entries()) {
      if (!this.children.has(parent)) this.children.set(parent, []);
      this.childrenOf(parent).push(box);
    }
    this.bytes = this.childrenOf(-1).reduce((sum, box) => sum + map.boxes[box].bytes, 0);
  }

  childrenOf(box: number): number[] {
    return this.children.get(box) ?? [];
  }

  /** From the top down to a box. */
  trail(box: number): number[] {
    return box < 0 ? [] : [...this.trail(this.map.boxes[box].parent), box];
  }

  /** The largest first. */
  matching(lowerCase: string): number[] {
    const { boxes, steps } = this.map;
    const matches = (box: number): boolean => {
      const { name, kind, step } = boxes[box];
      const texts = [name, kind, ...(step === undefined ? [] : [steps[step].reference, steps[step].summary])];
      return texts.some((text) => text.toLowerCase().includes(lowerCase));
    };
    return [...boxes.keys()].filter(matches).sort((a, b) => boxes[b].bytes - boxes[a].bytes);
  }
}
