import type { BitField, Probe } from '../../src/plugin.js';
import { withBits } from '../../src/plugin.js';
import { isProcessOwn, lispProgram } from '../lisp/probe.js';
import { releases } from './releases.js';
import { SALT } from './symbols.js';

const program = lispProgram(`
;; A 32-bit build is mostly run under emulation, where a collection can hang, so the first is put off.
#+x86 (setf (sb-alien:extern-alien "auto_gc_trigger" sb-alien:unsigned) (* 3 (floor (sb-ext:dynamic-space-size) 4)))
(defconstant +word-bytes+ sb-vm:n-word-bytes)
(defun word-of (object) (sb-kernel:get-lisp-obj-address object))
(defun word-at (address offset) (sb-sys:sap-ref-word (sb-sys:int-sap address) offset))
(defun pointerp (word) (sb-vm:is-lisp-pointer word))
(defun size-of (object) (sb-vm::primitive-object-size object))
(defun single (bits) (sb-kernel:make-single-float (signed bits 32)))
(defun double (bits) (sb-kernel:make-double-float (signed (ash bits -32) 32) (ldb (byte 32 0) bits)))
(defun string-units (codes) codes)
(defun unbound () (sb-kernel:make-unbound-marker))
(defun pointer (address) (sb-sys:int-sap address))
(defun weak (target) (sb-ext:make-weak-pointer target))
(defun array-data (array) (sb-ext:array-storage-vector array))
(defun key-value-vector (table) (sb-impl::hash-table-pairs table))
(defun instance-parts (object)
  (cond ((typep object 'standard-object) (list (sb-pcl::std-instance-slots object)))
        ((hash-table-p object)
         (list (key-value-vector object) (sb-impl::hash-table-index-vector object)
               ;; Newer releases would make a lock if they were asked for it.
               (and (not (find-symbol "HASH-TABLE-%LOCK" :sb-impl)) (sb-impl::hash-table-lock object))
               (sb-impl::hash-table-next-vector object) (sb-impl::hash-table-hash-vector object)))))
(defun prepare () (sb-int:set-floating-point-modes :traps '()))
(defun leave () (sb-ext:exit :code 0 :abort t))
(defmacro unmoved (form) (list 'sb-sys:without-gcing form))`);

/** A symbol in immobile space has its generation among its flags, so they change once the process has collected. */
const GENERATION = { shift: 24, width: 4 };
const hasRoomForGeneration = ({ name, width }: BitField): boolean => name === 'flags' && width === 16;

export const probe: Probe = {
  commands: ['sbcl'],
  // A salted hash has bits of the symbol's address.
  ownBits(object, word, via) {
    const { shape } = object;
    if (shape.type === 'symbol' && word === 'hash' && shape.place('hash')?.field.kind === 'raw')
      return withBits(0n, SALT.shift, SALT.width, -1);
    if (shape.type === 'symbol' && word === 'header' && shape.place('header')?.field.bits?.some(hasRoomForGeneration))
      return withBits(0n, GENERATION.shift, GENERATION.width, -1);
    return isProcessOwn(object, word, via) ? -1n : undefined;
  },
  buildOf: (version, bits) => ({
    edition: releases.editionOf(version.replace(/^SBCL /, ''), bits),
    architecture: version.endsWith(' arm64') ? 'arm64' : undefined,
  }),
  install: 'sudo apt install sbcl',
  program,
  // Not --script, which 32-bit builds do not survive under emulation.
  arguments: (file) => [
    '--noinform',
    '--disable-ldb',
    '--no-sysinit',
    '--no-userinit',
    '--disable-debugger',
    '--load',
    file,
  ],
};
