import type { Probe } from '../../src/plugin.js';
import { R6RS_PROBE } from '../r6rs-probe.js';

const own = `
(define version (scheme-version))
(define (word-of object) (#%$object-ref 'unsigned-64 (vector object) 9))
(define (tag-of object) (logand (word-of object) 7))
(define (address-of object) (+ (word-of object) (- 8 (tag-of object))))
(define (word-at object i) (#%$object-ref 'unsigned-64 object (+ (* 8 i) (- 8 (tag-of object)))))
(define (value-at object i) (#%$object-ref 'scheme-object object (+ (* 8 i) (- 8 (tag-of object)))))
(define (immediate? object) (memv (tag-of object) '(0 6)))
(define trimmed values)
(define (hold-still work) (with-interrupts-disabled (work)))

;; The first word that holds a value, and the words that the block has.
(define (extent object)
  (cond ((pair? object) '(0 . 2))
        ((vector? object) (cons 1 (+ 1 (vector-length object))))
        ((symbol? object) '(3 . 4))
        ((or (ratnum? object) (and (number? object) (exact? object) (not (real? object)))) '(1 . 3))
        ((procedure? object) (cons 1 (+ 1 (#%$closure-length object))))
        ((eq? object #!base-rtd) '(0 . 0))
        ((record? object) (cons 0 (quotient (#%$object-ref 'scheme-object (record-rtd object) 17) 8)))
        (else '(0 . 0))))

(define (parts object)
  (let ((range (extent object)))
    (map (lambda (i) (value-at object (+ i (car range)))) (iota (- (cdr range) (car range))))))

;; Only a block that holds no values can be asked for its own size.
(define (size-of object) (and (or (string? object) (bytevector? object) (bignum? object) (cflonum? object)) (compute-size object 'static)))
(define (bytes-of object) (or (size-of object) (if (symbol? object) 48 (max 16 (* 16 (quotient (+ 1 (cdr (extent object))) 2))))))
(define (existing? object)
  (and (symbol? object) (or (top-level-bound? object) (pair? (#%$symbol-property-list object)) (pair? (#%$system-property-list object)))))

(define (make-type name fields)
  (make-record-type-descriptor name #f #f #f #f (list->vector (map (lambda (field) (list 'mutable field)) fields))))
(define (record name fields) (apply #%$record (record-type make-type name fields) fields))
(define (set-field! object i value) ((record-mutator (record-rtd object) i) object value))

(define (make-other kind numbers items)
  (case kind
    ((u8) (make 'byte numbers items))
    ((unbound) (#%$unbound-object))
    ((broken) #!bwp)
    ((uninterned) (gensym (text numbers)))
    ((weak) (weak-cons (car items) '()))
    ((closure) (closure compile items))
    ((struct-type) (record-type make-type (car items) (cdr items)))
    (else (error #f "it has no such type"))))
`;

export const probe: Probe = {
  commands: ['chezscheme', 'chez', 'scheme'],
  install: 'sudo apt install chezscheme',
  program: own + R6RS_PROBE,
  arguments: (file) => ['--script', file],
  ownBits: (_, word) => (['code entry', 'uid'].includes(word) ? -1n : undefined),
};
