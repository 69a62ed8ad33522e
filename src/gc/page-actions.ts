/** What a pass does with the objects on a page of 4096 bytes: leaves them, copies them, or asks the policy. */
export const STAY = 0;
export const MOVE = 1;
export const ASK = 2;
export type PageAction = typeof STAY | typeof MOVE | typeof ASK;

export const PAGE_SHIFT = 10;
export const PAGE_CELLS = 1 << PAGE_SHIFT;
