/** Blocks that only a running Vicare makes. They are met in dumps of real memory. */
import { type Bits, type Block, type Field, type HeapObject, paddingField } from '../../src/plugin.js';
import { secondaryTag, slot } from './fields.js';
import { framesIn } from './frames.js';
import { offsets, pair_tag, vector_tag } from './tags.js';

function heldByFrames(continuation: HeapObject): number[] {
  const { model, memory } = continuation;
  const [top, size] = ['top', 'size'].map((name) => memory.number(continuation.slot(name)));
  const { slots = [], code = [] } = framesIn(memory, top, top + size) ?? {};
  return [...slots.flatMap((slot) => model.referenceIn(memory, slot) ?? []), ...code];
}

export function runtimeBlocks(bits: Bits): Block[] {
  const raw = (name: string, stem: string): Field => ({ name, kind: 'raw', constants: offsets(stem) });
  return [
    {
      type: 'continuation',
      tag: vector_tag,
      fields: [
        secondaryTag(bits, 'continuation_tag'),
        raw('top', 'continuation_top'),
        raw('size', 'continuation_size'),
        slot('next', 'continuation_next'),
      ],
      implied: [{ name: 'a frame', targets: heldByFrames }],
    },
    {
      type: 'system-continuation',
      tag: vector_tag,
      fields: [
        secondaryTag(bits, 'system_continuation_tag'),
        raw('top', 'system_continuation_top'),
        slot('next', 'system_continuation_next'),
        paddingField('unused'),
      ],
    },
    {
      type: 'tcbucket',
      tag: vector_tag,
      fields: [
        {
          ...slot('tconc', 'tcbucket_tconc', undefined, 'descriptor'),
          bits: [
            { name: 'tag', shift: 0, width: 3, is: pair_tag, label: 'pair' },
            { name: 'address', shift: 3, width: bits - 3, label: "the table's queue of moved keys" },
          ],
        },
        slot('key', 'tcbucket_key'),
        slot('value', 'tcbucket_val'),
        slot('next', 'tcbucket_next'),
      ],
    },
  ];
}
