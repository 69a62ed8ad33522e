import type { Probe } from '../../src/plugin.js';
import { isProcessOwn, lispProgram } from '../lisp/probe.js';

const program = lispProgram(`
(defconstant +word-bytes+ vm:word-bytes)
(defun word-of (object) (kernel:get-lisp-obj-address object))
(defun word-at (address offset) (sys:sap-ref-32 (sys:int-sap address) offset))
(defun pointerp (word) (oddp word))
;; By the table that ROOM walks the heap with.
(defun size-of (object)
  (if (consp object)
      (* vm:cons-size +word-bytes+)
      (let* ((header (word-at (logandc2 (word-of object) vm:lowtag-mask) 0))
             (info (svref vm::*room-info* (logand header vm:type-mask))))
        (if (member (vm::room-info-kind info) '(:vector :string))
            (vm::vector-total-size object info)
            (vm::round-to-dualword (* (1+ (ash header (- vm:type-bits))) +word-bytes+))))))
(defun single (bits) (kernel:make-single-float (signed bits 32)))
(defun double (bits) (kernel:make-double-float (signed (ash bits -32) 32) (ldb (byte 32 0) bits)))
(defun string-units (codes)
  (loop for code in codes
        if (< code #x10000) collect code
        else collect (+ #xd7c0 (ash code -10)) and collect (+ #xdc00 (logand code #x3ff))))
(defun unbound () (kernel:make-lisp-obj vm:unbound-marker-type))
(defun pointer (address) (sys:int-sap address))
(defun weak (target) (ext:make-weak-pointer target))
(defun array-data (array) (kernel:%array-data-vector array))
(defun key-value-vector (table) (lisp::hash-table-table table))
(defun instance-parts (object)
  (loop for i from 1 below (kernel:%instance-length object) collect (kernel:%instance-ref object i)))
(defun prepare ()
  (setf ext:*gc-verbose* nil)
  (ext:set-floating-point-modes :traps '()))
(defun leave () (unix:unix-exit 0))
(defmacro unmoved (form) (list 'sys:without-gcing form))`);

export const probe: Probe = {
  commands: ['cmucl'],
  install: 'sudo dpkg --add-architecture i386 && sudo apt update && sudo apt install cmucl:i386',
  program,
  arguments: (file) => ['-quiet', '-noinit', '-nositeinit', '-batch', '-load', file],
  ownBits: (object, word, via) => (isProcessOwn(object, word, via) ? -1n : undefined),
};
