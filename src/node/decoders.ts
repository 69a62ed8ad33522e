/** zstd by a WebAssembly build of its reference decoder, and zlib and gzip by fflate. */
import { Decompress } from 'fflate/browser';
import { ZSTDDecoder } from 'zstddec/stream';
import type { Decoder, Decoders } from '../snapshot/host.js';
import { LayoutError, messageOf } from '../support/errors.js';

/** A piece may rightly give no bytes once or twice. */
const MOST_IDLE_ROUNDS = 8;

/** V8 would let tens of megabytes of used pieces pile up. A buffer that is sent to a closed port is freed at once. */
function freer(): (bytes: Uint8Array) => void {
  const { port1 } = new MessageChannel();
  port1.close();
  return ({ buffer }) => port1.postMessage(null, [buffer as ArrayBuffer]);
}

function* deflate(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const stream = new Decompress((bytes) => void ready.push(bytes));
  for (const piece of pieces) {
    stream.push(piece);
    yield* ready.splice(0);
  }
}

/** zstddec does not report corrupt data: it stays on them, and gives nothing, for ever. */
function zstd(decoder: ZSTDDecoder): Decoder {
  const free = freer();
  return function* (pieces) {
    let idleRounds = 0;
    function* counted(): Generator<Uint8Array> {
      for (const piece of pieces) {
        idleRounds = 0;
        yield piece;
      }
    }
    for (const bytes of decoder.decodeStreaming(counted())) {
      if (bytes.length === 0 && ++idleRounds > MOST_IDLE_ROUNDS) throw new Error('its zstd data are corrupt');
      yield bytes;
      free(bytes);
    }
  };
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
    const decoder = new ZSTDDecoder();
    await withoutFetch(() => decoder.init());
    return { zstd: zstd(decoder), deflate };
  } catch (error) {
    return { zstd: refuseZstd(error), deflate };
  }
}
