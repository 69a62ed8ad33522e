/**
 * Room for arrays that WebAssembly can reach. V8 takes longer to optimise a loop than a small core takes to scan, so the
 * build also compiles each `*-loops.ts` ahead of time. A loop runs in WebAssembly if its arrays are in a workspace, and
 * otherwise as it is written.
 */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, Compiled> };
};

type Loop = (...args: never[]) => unknown;
type Compiled = (...words: number[]) => unknown;
type ArrayType<Elements> = {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Elements;
  new (buffer: ArrayBuffer, offset: number, length: number): Elements;
};

const PAGE_BYTES = 2 ** 16;
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
/** Also the margin at either end, since a loop may read the cell beside an array and then ignore it. */
const ALIGNMENT = 64;

/** There is none under `--jitless`, nor where `ulimit -v` denies the addresses that it reserves. */
function memoryOf(bytes: number): { buffer: ArrayBuffer } | undefined {
  try {
    return new WebAssembly.Memory({ initial: bytes / PAGE_BYTES, maximum: bytes / PAGE_BYTES });
  } catch {
    return undefined;
  }
}

/** A compiled loop takes each array as its place in the buffer. */
function either(compiled: Compiled, written: Loop, buffer: ArrayBuffer): Loop {
  return (...args: (number | ArrayBufferView)[]): unknown => {
    const words = args.slice() as number[];
    for (let at = 0; at < args.length; at++) {
      const each = args[at];
      if (typeof each === 'number') continue;
      if (each.buffer !== buffer) return written(...(args as never[]));
      words[at] = each.byteOffset;
    }
    return compiled(...words);
  };
}

export class Workspace {
  private readonly memory: { buffer: ArrayBuffer } | undefined;
  /** The first byte that has not been given out. */
  private free = ALIGNMENT;
  private readonly instances = new Map<Uint8Array, Record<string, Compiled>>();

  /** With no bytes, all its arrays are ordinary ones. */
  constructor(private readonly bytes = 0) {
    this.memory = bytes === 0 ? undefined : memoryOf(bytes);
  }

  /** A workspace for longer work on the same memory. Room that is never touched costs nothing. */
  another(bytes: number): Workspace {
    return new Workspace(this.memory && Math.min(MOST_BYTES, Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES));
  }

  /** An array of zeros. Its room is never taken back, and once there is none left it is an ordinary array. */
  array<Elements>(Type: ArrayType<Elements>, length: number): Elements {
    const start = this.free;
    const end = start + Math.ceil((length * Type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    if (this.memory === undefined || end > this.bytes - ALIGNMENT) return new Type(length);
    this.free = end;
    return new Type(this.memory.buffer, start, length);
  }

  arrayOf<Elements extends Int32Array | Float64Array>(Type: ArrayType<Elements>, values: readonly number[]): Elements {
    const array = this.array(Type, values.length);
    array.set(values);
    return array;
  }

  /** A file's loops by their names, each made to run from that file's binary whenever all its arrays are here. */
  compiled<Loops extends Record<string, Loop>>(loops: Loops, binary: Uint8Array): Loops {
    const { memory, instances } = this;
    if (memory === undefined) return loops;
    const exports =
      instances.get(binary) ?? new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } }).exports;
    instances.set(binary, exports);
    return Object.fromEntries(
      Object.entries(loops).map(([name, written]) => [name, either(exports[name], written, memory.buffer)]),
    ) as Loops;
  }
}
