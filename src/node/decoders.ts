/** zstd by a WebAssembly build of its reference decoder, and zlib by fflate. */
import { Decompress } from 'fflate/browser';
import { ZSTDDecoder } from 'zstddec/stream';
import type { Decoder, Decoders } from '../snapshot/host.js';
import { LARGEST_ZSTD_WINDOW } from '../snapshot/unpacking.js';
import { LayoutError, messageOf } from '../support/errors.js';

/** More than a block of zstd with its header. */
const BUFFER_BYTES = 2 ** 18;
const DEFAULT_WINDOW_LIMIT = 2 ** 27 + 1;
const ZSTD_ERRORS: Readonly<Record<number, string>> = {
  22: 'its checksum fails',
  32: 'it needs a dictionary',
  64: 'there is too little memory for its zstd window',
};

function* deflate(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const stream = new Decompress((bytes) => void ready.push(bytes));
  for (const piece of pieces) {
    stream.push(piece);
    yield* ready.splice(0);
  }
}

/** What zstddec's module exports of the reference library. */
interface Zstd {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(bytes: number): number;
  free(pointer: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/**
 * zstddec's own loop never ends on corrupt data, and it has no way to allow a larger window. So its module is driven from
 * here, and the limit is changed where a new context has the library's default.
 */
function zstd(library: Zstd): Decoder {
  const words = (): Uint32Array => new Uint32Array(library.memory.buffer);
  return function* (pieces) {
    const context = library.ZSTD_createDCtx();
    // Each of the two buffers is described by three words: its address, its size and a position.
    const input = library.malloc(24 + 2 * BUFFER_BYTES);
    const [output, source, target] = [input + 12, input + 24, input + 24 + BUFFER_BYTES];
    words()[words().indexOf(DEFAULT_WINDOW_LIMIT, context / 4)] = LARGEST_ZSTD_WINDOW + 1;
    try {
      for (const piece of pieces) {
        new Uint8Array(library.memory.buffer).set(piece, source);
        words().set([source, piece.length, 0], input / 4);
        for (let made = BUFFER_BYTES; made === BUFFER_BYTES || words()[input / 4 + 2] < piece.length; ) {
          words().set([target, BUFFER_BYTES, 0], output / 4);
          const code = library.ZSTD_decompressStream(context, output, input);
          if (code < 0) throw new Error(ZSTD_ERRORS[-code] ?? 'its zstd data are corrupt');
          made = words()[output / 4 + 2];
          yield new Uint8Array(library.memory.buffer, target, made);
        }
      }
    } finally {
      library.ZSTD_freeDCtx(context);
      library.free(input);
    }
  };
}

/** The instance is private to zstddec, but passes through this method. */
class ExposedDecoder extends ZSTDDecoder {
  static library: Zstd;

  override _init(result: { instance: { exports: Zstd } }): void {
    ExposedDecoder.library = result.instance.exports;
    super._init(result);
  }
}

/** Where there is a `fetch`, zstddec uses it to read its own code, and Node takes longer to load that than we to unpack. */
function withoutFetch<Result>(action: () => Result): Result {
  const fetch = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
  Reflect.deleteProperty(globalThis, 'fetch');
  try {
    return action();
  } finally {
    if (fetch !== undefined) Object.defineProperty(globalThis, 'fetch', fetch);
  }
}

function refuseZstd(error: unknown): Decoder {
  return () => {
    throw new LayoutError(
      `zstd is unpacked in WebAssembly, which cannot start here (${messageOf(error)}). ` +
        'Under ulimit -v, raise the limit or set NODE_OPTIONS=--disable-wasm-trap-handler',
    );
  };
}

export async function loadDecoders(): Promise<Decoders> {
  try {
    await withoutFetch(() => new ExposedDecoder().init());
    return { zstd: zstd(ExposedDecoder.library), deflate };
  } catch (error) {
    return { zstd: refuseZstd(error), deflate };
  }
}
