import type { Address, Bits } from '../../src/plugin.js';

/** What differs between builds of CHICKEN. */
export interface Build {
  /** Words are too narrow to align a double, so a hole word may come before a block with `C_8ALIGN_BIT`. */
  readonly needsAlignmentHoles: boolean;
  readonly addresses: { readonly heap: Address; readonly static: Address };
  /** Machine code is C code, outside every space. This stands for some function's address. */
  readonly functionAddress: Address;
  /** `DEFAULT_STACK_SIZE`. */
  readonly stackBytes: number;
}

export const builds: Readonly<Record<Bits, Build>> = {
  32: {
    needsAlignmentHoles: true,
    addresses: { heap: 0x4000_0000, static: 0x0900_0000 },
    functionAddress: 0x0804_9130,
    stackBytes: 256 * 1024,
  },
  64: {
    needsAlignmentHoles: false,
    addresses: { heap: 0x7f32_0000_0000, static: 0x55d0_c000_0000 },
    functionAddress: 0x55d0_bf40_1130,
    stackBytes: 1024 * 1024,
  },
};
