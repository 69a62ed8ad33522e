import fc from 'fast-check';

const VARIABLES = 6;
/** Slot counts. The last three cross the large-object sizes of Vicare, CMUCL and SBCL. */
const VECTOR_LENGTHS = [2, 3, 4, 9, 130, 1100, 4200, 17000];
const LEAVES = ['"a string"', '2.5', '#u8(1 2 3)', 'a-symbol', '(1 2 3)', '#(#(1) "x")'];

const variable = fc.nat(VARIABLES - 1);
const step = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({ op: fc.constantFrom('pair', 'vector', 'struct', 'closure'), to: variable, n: fc.nat(99) }),
  },
  {
    weight: 8,
    arbitrary: fc.record({
      op: fc.constantFrom('link', 'link', 'link', 'leaf', 'load'),
      to: variable,
      from: variable,
      n: fc.nat(99999),
    }),
  },
  { weight: 2, arbitrary: fc.record({ op: fc.constantFrom('drop', 'weak', 'garbage'), to: variable, n: fc.nat(300) }) },
  {
    weight: 3,
    arbitrary: fc.record({ op: fc.constant('gc'), kind: fc.constantFrom('minor', 'minor', 'auto', 'full') }),
  },
);

export const randomSteps = fc.array(step, { minLength: 20, maxLength: 120, size: 'max' });

/** A script, written while a plain graph of JavaScript objects does the same things. Slot 0 of a node is its number. */
export class Program {
  lines = [];
  variables = new Map();
  weaks = [];
  nodes = 0;

  constructor(steps) {
    for (const each of steps) this[each.op](each);
  }

  make(name, slots, form) {
    const node = { id: ++this.nodes, slots, links: new Map() };
    this.lines.push(`(define v${name} (alloc ${form}))`, `(store! v${name} 0 ${node.id})`);
    this.variables.set(name, node);
  }

  pair({ to }) {
    this.make(to, 2, 'pair');
  }

  vector({ to, n }) {
    const length = VECTOR_LENGTHS[n < 85 ? n % 5 : n % 8];
    this.make(to, length, `vector ${length}`);
  }

  struct({ to, n }) {
    this.make(to, 2 + (n % 3), `struct s${n % 3} ${['a', 'b', 'c', 'd'].slice(0, 2 + (n % 3)).join(' ')}`);
  }

  closure({ to, n }) {
    this.make(to, 2 + (n % 2), `closure ${2 + (n % 2)}`);
  }

  store(to, n, value, text) {
    const node = this.variables.get(to);
    if (node === undefined || value === undefined) return;
    const slot = 1 + (n % (node.slots - 1));
    node.links.set(slot, value);
    this.lines.push(`(store! v${to} ${slot} ${text})`);
  }

  link({ to, from, n }) {
    this.store(to, n, this.variables.get(from), `v${from}`);
  }

  leaf({ to, n }) {
    this.store(to, n, LEAVES[n % LEAVES.length], `'${LEAVES[n % LEAVES.length]}`);
  }

  load({ to, from }) {
    const [slot, node] = [...(this.variables.get(from)?.links ?? [])].find(([, value]) => value.id) ?? [];
    if (node === undefined) return;
    this.lines.push(`(define v${to} (ref v${from} ${slot}))`);
    this.variables.set(to, node);
  }

  drop({ to }) {
    if (this.variables.delete(to)) this.lines.push(`(drop v${to})`);
  }

  weak({ to }) {
    if (!this.variables.has(to)) return;
    this.lines.push(`(define w${this.weaks.length} (alloc weak v${to}))`);
    this.weaks.push(this.variables.get(to));
  }

  garbage({ n }) {
    this.lines.push(`(repeat ${n % 12} (alloc vector ${n}))`);
  }

  gc({ kind }) {
    this.lines.push(`(gc ${kind})`);
  }

  /** Lines that assert the whole graph: every node's number, every link, all sharing, and the weak references. */
  assertions({ weaksBreak = true } = {}) {
    const lines = [];
    const seen = new Set();
    const reach = (node, form) => {
      if (typeof node === 'string') lines.push(`(assert (equal? ${form} '${node}))`);
      else if (seen.has(node)) lines.push(`(assert (eq? ${form} n${node.id}))`);
      else {
        seen.add(node);
        lines.push(`(define n${node.id} ${form})`, `(assert (= (ref n${node.id} 0) ${node.id}))`);
      }
    };
    for (const [name, node] of this.variables) reach(node, `v${name}`);
    for (const node of seen) for (const [slot, value] of node.links) reach(value, `(ref n${node.id} ${slot})`);
    lines.push('(gc)');
    for (const [i, node] of this.weaks.entries()) {
      if (seen.has(node)) lines.push(`(assert (eq? (ref w${i} 0) n${node.id}))`);
      else if (weaksBreak) lines.push(`(assert (broken? w${i}))`);
    }
    return lines;
  }
}
