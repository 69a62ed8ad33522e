// What if CHICKEN's pairs had no header?  layout size -f DATA --scheme chicken,./bare-pairs.mjs
// On 64 bits an address leaves a third bit free, which can say "pair". (Locatives would need a change too.)
export default {
  name: 'bare-pairs',
  summary: 'CHICKEN, with a tag for pairs in place of their header',
  basedOn: 'chicken',
  bits: [64],
  change: (chicken) => ({
    ...chicken,
    tagBits: 3,
    references: [...chicken.references, { name: 'pair', tag: 4 }],
    blocks: chicken.blocks.map((block) =>
      block.type === 'pair' ? { ...block, tag: 4, fields: block.fields.slice(1) } : block,
    ),
    // A first word no longer gives every type, and a car could be taken for a forwarding mark.
    walkable: false,
    forwarding: undefined,
  }),
};
