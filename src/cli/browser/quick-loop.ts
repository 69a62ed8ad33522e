/** Stands for ../../gc/quick-loop.ts. The page may compile no text, and Firefox reports even the attempt as an error. */
export * from '../../gc/quick-loop.js';

export const mayCompile = (): boolean => false;
