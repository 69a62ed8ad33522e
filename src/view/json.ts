import { LazyList } from '../report/common.js';

/** A list shorter than this is written in one piece. */
const STREAM_FROM = 256;
/** JSON leaves these raw, and a terminal would act on them. */
const TERMINAL_CONTROLS = /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

function whole(value: unknown): string {
  return JSON.stringify(value).replace(
    TERMINAL_CONTROLS,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function* pieces(value: unknown, isDocument = false): Generator<string> {
  if (value instanceof LazyList) {
    yield '[';
    for (let index = 0; index < value.length; index++) {
      if (index > 0) yield ',';
      yield* pieces(value.at(index));
    }
    yield ']';
  } else if (typeof value === 'object' && value !== null && (isDocument || isLong(value))) {
    let separator = '{';
    for (const [key, member] of Object.entries(value)) {
      if (member === undefined) continue;
      yield `${separator}${whole(key)}:`;
      yield* pieces(member);
      separator = ',';
    }
    yield '}';
  } else yield whole(value);
}

function isLong(value: object): boolean {
  return 'words' in value && value.words instanceof LazyList && value.words.length >= STREAM_FROM;
}

/** One document a line, in pieces, so that none need be in memory whole. */
export function* jsonLines(documents: Iterable<object>): Generator<string> {
  for (const document of documents) {
    yield* pieces(document, true);
    yield '\n';
  }
}
