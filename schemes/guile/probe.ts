import type { Probe } from '../../src/plugin.js';
import { R6RS_PROBE } from '../r6rs-probe.js';

const own = `
(use-modules (system foreign) (system base compile) (rnrs bytevectors) (rnrs hashtables) (srfi srfi-4) (ice-9 weak-vector)
             ((rnrs exceptions) #:select (guard)) ((rnrs io ports) #:select (eof-object flush-output-port)))
(define version (string-append "GNU Guile " ((@ (guile) version))))
(define word-of object-address)
(define address-of object-address)
(define (word-at object i) (pointer-address (dereference-pointer (make-pointer (+ (word-of object) (* 8 i))))))
(define (value-at object i) (pointer->scm (make-pointer (word-at object i))))
(define (immediate? object) (not (zero? (logand (word-of object) 7))))
(define (hold-still work) (work))
(define (existing? object) #f)

;; What compiled code brought is outside the heap, and has no size there.
(define (gc-function type name) (pointer->procedure type (dynamic-func name (dynamic-link)) '(*)))
(define gc-size (gc-function size_t "GC_size"))
(define gc-base (gc-function size_t "GC_base"))
(define (size-of object)
  (let ((address (make-pointer (word-of object))))
    (and (not (zero? (gc-base address))) (gc-size address))))
(define (bytes-of object)
  (or (size-of object) (+ 48 (if (= #x27 (logand (word-at object 0) 127)) (* 4 (word-at object 1)) 0))))

(define (parts object)
  (define (values-from first count) (map (lambda (i) (value-at object i)) (iota count first)))
  (let ((first (word-at object 0)))
    (cond ((pair? object) (values-from 0 2))
          ((struct? object)
           (cond ((eq? object record-type-vtable) '())
                 ((record-type? object) (map (lambda (i) (value-at object i)) '(1 5 9 10 13 14)))
                 (else (cons (struct-vtable object) (values-from 1 (word-at (struct-vtable object) 6))))))
          ((= first #x417) (values-from 1 2))
          (else (case (logand first 127)
                  ((#x05 #x15 #x35) (values-from 1 1))
                  ((#x0d #x0f) (values-from 1 (ash first -8)))
                  ((#x45) (values-from 2 (ash first -16)))
                  (else '()))))))

;; Reading and dividing may leave a bignum a spare limb, which a copy has not.
(define (trimmed number)
  (cond ((integer? number) (- (- number)))
        (else (let ((words (pointer->bytevector (scm->pointer number) 24)))
                (bytevector-u64-native-set! words 8 (word-of (trimmed (numerator number))))
                (bytevector-u64-native-set! words 16 (word-of (trimmed (denominator number))))
                number))))

(define (record name fields) (apply make-struct/no-tail (record-type make-record-type name fields) fields))
(define set-field! struct-set!)

(define (make-other kind numbers items)
  (define (floats make-vector bytes)
    (let ((vector (make-vector (length numbers))))
      (for-each (lambda (i bits) (bytevector-uint-set! vector (* i bytes) bits 'little bytes)) (iota (length numbers)) numbers)
      vector))
  (case kind
    ((u8 s8 u16 s16 u32 s32 u64 s64) (list->typed-array kind 1 numbers))
    ((f32) (floats make-f32vector 4))
    ((f64) (floats make-f64vector 8))
    ((unbound) (pointer->scm (make-pointer #x904)))
    ((keyword) (symbol->keyword (string->symbol (text numbers))))
    ((uninterned) (make-symbol (text numbers)))
    ((weak) (weak-vector (car items)))
    ((pointer) (make-pointer (car numbers)))
    ((closure) (closure compile items))
    ((struct-type) (record-type make-record-type (car items) (cdr items)))
    (else (error "it has no such type"))))
`;

export const probe: Probe = {
  commands: ['guile', 'guile-3.0'],
  install: 'sudo apt install guile-3.0',
  program: own + R6RS_PROBE,
  arguments: (file) => ['--no-auto-compile', '-s', file],
  ownBits: (_, word) => (['code', 'printer', 'constructor', 'unboxed fields'].includes(word) ? -1n : undefined),
};
