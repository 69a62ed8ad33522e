import type { Verdict } from '../probe/verify.js';
import { type Heading, headingOf } from './common.js';

export type VerifyReport = Heading & Readonly<Omit<Verdict, 'model'>> & { readonly seed?: number };

/** `seed` is given if some of the data were random. */
export function verifyReport({ model, ...verdict }: Verdict, seed?: number): VerifyReport {
  return { ...headingOf(model), seed, ...verdict };
}
