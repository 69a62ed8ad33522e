// Two invented runtimes, each as small as a scheme can be, for the tests to use and to break.

const slots = () => ({ name: 'slot', kind: 'value' });
const bytes = () => ({ name: 'byte', kind: 'raw', bits: 8, text: { encoding: 'utf8' } });
const carAndCdr = () => [
  { name: 'car', kind: 'value' },
  { name: 'cdr', kind: 'value' },
];
const tagged = (type, bits, width, is) => ({
  type,
  bits: [
    { name: 'tag', shift: 0, width, is },
    { name: 'value', shift: width, width: bits - width, payload: true },
  ],
});

/** No headers: only a reference's tag gives a type, so the heap cannot be walked. */
export function headless(bits) {
  const length = () => ({
    name: 'length',
    kind: 'raw',
    role: 'length',
    bits: [
      { name: 'tag', shift: 0, width: 3, is: 0 },
      { name: 'length', shift: 3, width: bits - 3, counts: 0 },
    ],
  });
  return {
    bits,
    alignment: bits / 4,
    tagBits: 3,
    references: [
      { name: 'pair', tag: 1 },
      { name: 'vector', tag: 2 },
      { name: 'string', tag: 3 },
    ],
    immediates: [tagged('fixnum', bits, 3, 0), tagged('char', bits, 8, 0x0f)],
    singletons: [{ name: 'empty', word: 0x17n }],
    blocks: [
      { type: 'pair', tag: 1, fields: carAndCdr() },
      { type: 'vector', tag: 2, fields: [length()], elements: slots() },
      { type: 'string', tag: 3, fields: [length()], elements: bytes() },
    ],
    walkable: false,
    forwarding: { style: 'mark', mark: 0x27n },
    addresses: { heap: 0x2000_0000, static: 0x0800_0000 },
  };
}

/** One tag, and a header on every block, which a forwarding reference replaces. */
export function headed(bits) {
  const header = (type, size) => ({
    name: 'header',
    kind: 'raw',
    role: 'header',
    bits: [
      { name: 'type', shift: 0, width: 8, is: type },
      { name: 'size', shift: 8, width: bits - 8, ...size },
    ],
  });
  return {
    ...headless(bits),
    alignment: bits / 8,
    tagBits: 2,
    references: [{ name: 'block', tag: 1 }],
    immediates: [tagged('fixnum', bits, 2, 0)],
    blocks: [
      { type: 'pair', tag: 1, fields: [header(0x02, { is: 2 }), ...carAndCdr()] },
      { type: 'vector', tag: 1, fields: [header(0x06, { counts: 0 })], elements: slots() },
      { type: 'string', tag: 1, fields: [header(0x0a, { counts: 0 })], elements: bytes() },
      { type: 'flonum', tag: 1, fields: [header(0x0e, { is: 8 }), { name: 'value', kind: 'raw', float: 'double' }] },
    ],
    walkable: true,
    forwarding: { style: 'reference' },
  };
}

/** A definition of `headless` after `change` has edited its description. */
export function changed(change, more = {}) {
  const describe = (bits) => {
    const scheme = headless(bits);
    change(scheme);
    return scheme;
  };
  return { name: 'tiny', summary: 'a test', bits: [64, 32], describe, ...more };
}

export default {
  name: 'tiny',
  summary: 'no headers',
  bits: [64, 32],
  editions: { headed: 'a header on every block' },
  describe: (bits, edition) => (edition === 'headed' ? headed(bits) : headless(bits)),
};
