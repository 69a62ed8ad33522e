/** A tree of millions of objects, folded into one that a person can read: like objects in like places are one branch. */

import type { Kind } from '../census/struct-keys.js';
import type { Node } from './object-index.js';

export interface Branch {
  readonly id: number;
  readonly parent: Branch | undefined;
  /** Its place among the index's kinds. */
  readonly kind: number;
  readonly depth: number;
  /** The object that stands for the rest. */
  example: Node;
  /** Of its own objects. */
  count: number;
  bytes: number;
  children?: Map<number | string, Branch>;
}

/** From this depth on, a kind that has been met on the way down is taken for a recursion. */
const RECURSION_DEPTH = 12;
const MOST_BRANCHES = 2 ** 19;

export class Branches {
  readonly list: Branch[] = [];

  constructor(private readonly kinds: readonly Kind[]) {}

  add(parent: Branch | undefined, kind: number, example: Node): Branch {
    const depth = parent === undefined ? 0 : parent.depth + 1;
    const branch = { id: this.list.length, parent, kind, depth, example, count: 0, bytes: 0, children: undefined };
    this.list.push(branch);
    return branch;
  }

  /** The branch for an object that hangs from one of `parent`'s. Objects with different keys are kept apart. */
  under(parent: Branch, kind: number, node: Node, key: number | string = kind): Branch {
    // The cells of a list, or the nodes of a tree, are all one branch.
    if (parent.kind === kind && (this.kinds[kind].typeName !== undefined || this.kinds[kind].shape.type === 'pair'))
      return parent;
    const known = parent.children?.get(key);
    if (known !== undefined) return known;
    if (parent.depth >= RECURSION_DEPTH)
      for (let above: Branch | undefined = parent; above?.parent !== undefined; above = above.parent)
        if (above.kind === kind) return above;
    if (this.list.length >= MOST_BRANCHES && parent.parent !== undefined) return this.under(parent.parent, kind, node);
    const branch = this.add(parent, kind, node);
    parent.children ??= new Map();
    parent.children.set(key, branch);
    return branch;
  }
}
