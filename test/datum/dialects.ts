import { dialect as chicken } from '../../schemes/chicken/dialect.js';
import { dialect as cmucl } from '../../schemes/cmucl/dialect.js';
import { dialect as sbcl } from '../../schemes/sbcl/dialect.js';
import { dialect as vicare } from '../../schemes/vicare/dialect.js';

export const dialects = { vicare, chicken, cmucl, sbcl };
export const everyDialect = Object.entries(dialects);
export const fuzzFactor = Number(process.env.FUZZ_FACTOR ?? 1);

export const rawControl = /[\p{Cc}\p{Cs}\p{Bidi_Control}]/u;
