/** What CMUCL has before it loads a program, as far as layouts depend on it. */
import type { DefinitionReader } from '../../src/plugin.js';
import { readLispDefinitions } from '../lisp/source/definitions.js';

const features = `cmu cmucl cmu21 cmu21d python common-lisp ansi-cl ieee-floating-point unix linux elf glibc2 x86 sse2 gencgc
  gerds-pcl pcl pcl-structures portable-commonloops modular-arith mp relocatable-stacks linkage-table executable
  relative-package-names random-xoroshiro unicode complex-fp-vops hash-new alien-callback double-double
  heap-overflow-check stack-checking`;

const prelude = `
(defconstant cl:array-dimension-limit most-positive-fixnum)
(defconstant cl:array-total-size-limit most-positive-fixnum)
(defconstant cl:char-code-limit 65536)
(defconstant vm:word-bits 32)
(deftype kernel:index () '(mod #.array-dimension-limit))`;

export const readDefinitions: DefinitionReader = (sources, model) =>
  readLispDefinitions(sources, model, { features, prelude });
