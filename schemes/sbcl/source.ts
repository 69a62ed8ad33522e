/** What SBCL has before it loads a program, as far as layouts depend on it. */
import type { DefinitionReader, Model } from '../../src/plugin.js';
import { readLispDefinitions } from '../lisp/source/definitions.js';

const FEATURES = `sbcl common-lisp ansi-cl ieee-floating-point unix linux elf little-endian gencgc package-local-nicknames
  sb-core-compression sb-ldb sb-package-locks sb-thread sb-unicode`;

/** The limit on arrays is lower in later releases. It is a large fixnum in all, which is what a slot's type needs. */
const preludeOf = ({ bits }: Model): string => `
(defpackage common-lisp-user (:use sb-ext sb-alien sb-gray))
(defpackage sb-ext (:export word))
(defpackage sb-vm (:use sb-ext))
(defconstant cl:array-dimension-limit (- most-positive-fixnum 2))
(defconstant cl:array-total-size-limit array-dimension-limit)
(defconstant cl:char-code-limit 1114112)
(defconstant sb-vm:n-word-bits ${bits})
(defconstant sb-vm:n-machine-word-bits ${bits})
(defconstant sb-vm:n-word-bytes ${bits / 8})
(defconstant sb-ext:most-positive-word (1- (ash 1 ${bits})))
(deftype sb-ext:word () '(unsigned-byte ${bits}))
(deftype sb-vm:signed-word () '(signed-byte ${bits}))
(deftype sb-int:index () '(mod #.array-dimension-limit))
${'sb-thread:thread sb-thread:mutex sb-thread:waitqueue sb-thread:semaphore sb-ext:weak-pointer sb-ext:timer sb-sys:system-area-pointer sb-sys:fd-stream'.replace(/\S+/g, "(deftype $& () 'structure-object)")}
(in-package sb-gray)
(defclass fundamental-stream () (open-p))
${'input output character binary character-input character-output binary-input binary-output'.replace(/\S+/g, '(defclass fundamental-$&-stream (fundamental-stream) ())')}`;

export const readDefinitions: DefinitionReader = (sources, model) =>
  readLispDefinitions(sources, model, {
    features: `${FEATURES} ${model.scheme.architecture} ${model.bits}-bit`.replace(' 32-bit', ''),
    prelude: preludeOf(model),
  });
