import type { HeapObject, Probe, Word } from '../../src/plugin.js';

const body = `
(define word-bytes (if (> (fixnum-width) 32) 8 4))
(define fresh-symbols (make-eq-hashtable))
(define types (make-hashtable string-hash string=?))

(define (text codes) (list->string (map integer->char codes)))

(define (interned name)
  (let* ((before ($symbol-table-size)) (symbol (string->symbol name)))
    (when (> ($symbol-table-size) before) (hashtable-set! fresh-symbols symbol #t))
    symbol))

(define (double bits)
  (bytevector-ieee-double-native-ref (uint-list->bytevector (list bits) (native-endianness) 8) 0))

(define (take items count) (if (= count 0) '() (cons (car items) (take (cdr items) (- count 1)))))

(define (type kind count items)
  (let* ((names (take items (+ count 1))) (key (format "~s" (cons kind names))) (fields (map interned (cdr names))))
    (unless (hashtable-contains? types key)
      (hashtable-set! types key
        (if (eq? kind 'record)
            (make-record-type-descriptor (interned (car names)) #f #f #f #f
                                         (list->vector (map (lambda (field) (list 'mutable field)) fields)))
            (make-struct-type (car names) fields))))
    (hashtable-ref types key #f)))

(define (closure values)
  (let ((names (map (lambda (value) (gensym)) values)))
    (apply (eval (list 'lambda names (list 'lambda '() (cons 'list names))) (environment '(rnrs))) values)))

(define (broken)
  (let ((pair (weak-cons (string-copy "garbage") '())))
    (collect)
    (car pair)))

(define (make kind numbers items)
  (case kind
    ((integer) (car numbers))
    ((ratio) (apply / numbers))
    ((double) (double (car numbers)))
    ((complex) (apply make-rectangular items))
    ((char) (integer->char (car numbers)))
    ((empty) '())
    ((true) #t)
    ((false) #f)
    ((eof) (eof-object))
    ((void) (void))
    ((unbound) ($symbol-value (gensym)))
    ((broken) broken-object)
    ((string) (text numbers))
    ((interned) (interned (text numbers)))
    ((uninterned) (gensym (text numbers)))
    ((byte u8) (u8-list->bytevector numbers))
    ((pair) (cons 0 0))
    ((vector) (make-vector (length items)))
    ((struct) ($make-struct (type 'struct (car numbers) items) (car numbers)))
    ((struct-type) (type 'struct (car numbers) items))
    ((hash-table) (case (car numbers)
                    ((0) (make-eq-hashtable))
                    ((1) (make-eqv-hashtable))
                    (else (make-hashtable abs equal?))))
    ((record standard-object)
     (apply (record-constructor (make-record-constructor-descriptor (type 'record (car numbers) items) #f #f))
            (list-tail items (+ 1 (car numbers)))))
    ((weak) (weak-cons (car items) '()))
    ((pointer) (integer->pointer (car numbers)))
    ((closure) (closure items))
    ((code) (foreign-call "ikrt_make_code" (car numbers) (cadr numbers) (vector)))
    ((port) (open-string-input-port (string)))
    (else (error #f "it has no such type"))))

(define broken-object (broken))

;; A new struct's fields are not initialised, and a collection must not find them so.
(define (make-whole kind numbers items)
  (let ((object (make kind numbers items)))
    (when (eq? kind 'struct) (do ((i 0 (+ i 1))) ((= i (car numbers))) ($struct-set! object i 0)))
    object))

(define (fill-in object kind numbers items)
  (define (store set items)
    (fold-left (lambda (i item) (set object i item) (+ i 1)) 0 items))
  (case kind
    ((pair) (set-car! object (car items)) (set-cdr! object (cadr items)))
    ((vector) (store vector-set! items))
    ((hash-table) (do ((items items (cddr items))) ((null? items)) (hashtable-set! object (car items) (cadr items))))
    ((struct) (store struct-set! (list-tail items (+ 1 (car numbers)))))))

(define (build nodes)
  (let ((objects (make-vector (vector-length nodes))))
    (define (arguments i)
      (let ((node (vector-ref nodes i)))
        (list (car node) (cadr node) (map (lambda (index) (vector-ref objects index)) (caddr node)))))
    (do ((i (- (vector-length nodes) 1) (- i 1))) ((< i 0)) (vector-set! objects i (apply make-whole (arguments i))))
    (do ((i 0 (+ i 1))) ((= i (vector-length nodes)) objects) (apply fill-in (vector-ref objects i) (arguments i)))))

(define (existing? object)
  (and (symbol? object) (not (gensym? object)) (not (hashtable-contains? fresh-symbols object))))

(define (words-after-first object count)
  (do ((i 0 (+ i 1)) (found '() (cons ($struct-ref object i) found))) ((= i count) found)))

(define (field-count object) ($struct-ref ($struct-rtd object) 1))

;; A hashtable's entry starts with a pair.
(define (bucket? object)
  (and (= (fxand (byte-at (vector object) 5 word-bytes) 7) 5) (= (fxand (byte-at object 5 0) 7) 1)))

(define (parts object)
  (cond ((bucket? object) (words-after-first object 3))
        ((pair? object) (list (car object) (cdr object)))
        ((vector? object) (vector->list object))
        ((symbol? object) (list ($symbol-string object)))
        (($struct? object) (cons ($struct-rtd object) (words-after-first object (field-count object))))
        ((port? object) (words-after-first object 11))
        ((code? object) (list ($code-reloc-vector object)))
        ((procedure? object) (list ($closure-code object)))
        ((and (number? object) (not (real? object))) (list (real-part object) (imag-part object)))
        ((ratnum? object) (list (numerator object) (denominator object)))
        (else '())))

;; The runtime cannot tell a block's size. This is how many bytes of it are worth reading, or #f for an immediate.
(define (extent object)
  (define (words count) (* word-bytes count))
  (cond ((or (pair? object) (pointer? object)) (words 2))
        ((vector? object) (words (+ 1 (vector-length object))))
        ((string? object) (+ word-bytes (* 4 (string-length object))))
        ((bytevector? object) (+ 9 (bytevector-length object)))
        ((symbol? object) (words 6))
        (($struct? object) (words (+ 1 (field-count object))))
        ((port? object) (words 14))
        ((bucket? object) (words 4))
        ((code? object) (+ (words 6) ($code-size object)))
        ((procedure? object) (words (+ 1 ($code-freevars ($closure-code object)))))
        ((fixnum? object) #f)
        ((flonum? object) 16)
        ((bignum? object) (+ word-bytes ($bignum-size object)))
        ((number? object) (words 4))
        (else #f)))

;; Each is a holder, whose slot shows the reference, and room for that word and the block.
(define (snapshot-of object bytes)
  (let ((alignment (* 2 word-bytes)))
    (cons (vector object) (make-bytevector (+ word-bytes (* alignment (div (+ bytes alignment -1) alignment)))))))

(define (snapshots objects)
  (let ((seen (make-eq-hashtable)))
    (let loop ((waiting (vector->list objects)) (found '()))
      (cond ((null? waiting) found)
            ((and (not (hashtable-contains? seen (car waiting))) (extent (car waiting)))
             => (lambda (bytes)
                  (hashtable-set! seen (car waiting) #t)
                  (loop (append (parts (car waiting)) (cdr waiting)) (cons (snapshot-of (car waiting) bytes) found))))
            (else (loop (cdr waiting) found))))))

;; The unchecked accessor reads 6 bytes past any reference plus its index.
(define (byte-at object tag offset) ($bytevector-u8-ref object (fx- (fx- offset tag) 6)))

;; Nothing may move from the first snapshot to the last, so these do not allocate. A local loop would make a closure.
(define (copy-bytes object tag offset bytes i end)
  (when (fx<? i end)
    (bytevector-u8-set! bytes i (byte-at object tag offset))
    (copy-bytes object tag (fx+ offset 1) bytes (fx+ i 1) end)))

(define (take-snapshots snapshots)
  (unless (null? snapshots)
    (let ((holder (caar snapshots)) (bytes (cdar snapshots)))
      (copy-bytes holder 5 word-bytes bytes 0 word-bytes)
      (copy-bytes (vector-ref holder 0) (fxand (byte-at holder 5 word-bytes) 7) 0
                  bytes word-bytes (bytevector-length bytes)))
    (take-snapshots (cdr snapshots))))

(define (words-of snapshot) (bytevector->uint-list (cdr snapshot) (native-endianness) word-bytes))
(define (show word) (display " ") (display (number->string word 16)))

(define (dump objects)
  (let* ((blocks (snapshots objects)) (root (snapshot-of (vector-ref objects 0) 0)))
    (take-snapshots (cons root blocks))
    (display "root")
    (show (car (words-of root)))
    (newline)
    (for-each (lambda (snapshot)
                (let ((words (words-of snapshot)))
                  (display "block")
                  (show (bitwise-and (car words) -8))
                  (display (if (existing? (vector-ref (car snapshot) 0)) " ? existing" " ? fresh"))
                  (for-each show (cdr words))
                  (newline)))
              blocks)))

(define (read-counted)
  (do ((left (read) (- left 1)) (found '() (cons (read) found))) ((= left 0) (reverse found))))

(define (read-node)
  (let* ((kind (read)) (numbers (read-counted)))
    (list kind numbers (read-counted))))

(printf "layout-probe ~a\\n" (* 8 word-bytes))
(let loop ()
  (flush-output-port (current-output-port))
  (let ((count (read)))
    (unless (eof-object? count)
      (let ((nodes (make-vector count)))
        (do ((i 0 (+ i 1))) ((= i count)) (vector-set! nodes i (read-node)))
        (guard (condition ((message-condition? condition) (printf "\\nrefused ~a\\n" (condition-message condition))))
          (dump (build nodes))))
      (display "end\\n")
      (loop))))`;

/** Vicare renamed its parent's libraries, so the body is compiled against whichever are there. */
const program = `#!r6rs
(import (rnrs) (rnrs eval))
(define (libraries name)
  (apply environment (list name)
         (map (lambda (part) (list name 'system part)) '($bignums $bytevectors $codes $foreign $structs $symbols))))
(eval '(let () ${body})
      (guard (condition (#t (libraries 'vicare))) (libraries 'ikarus)))
`;

/** The struct types that the boot image defines. It has given them printers, and their symbols unique names. */
const SYSTEM_TYPES = ['base-rtd', 'rtd', '<rtd>', 'cookie', 'hasht'];

/** Compiled code is one process's own: the model has none, or an empty code object in its place. */
function ownBits(object: HeapObject, word: string, via: string | undefined): Word | undefined {
  const isOfSystemType = (): boolean => SYSTEM_TYPES.includes(object.follow('name')?.text() ?? '');
  const isOwn =
    /^(equivf|hashf0)$/.test(word) ||
    via === 'hashf' ||
    (via === 'entry point' && word !== 'tag' && word !== 'free variables') ||
    (object.shape.type === 'struct-type' && word === 'printer' && isOfSystemType()) ||
    (object.shape.type === 'symbol' &&
      via === 'symbol' &&
      object.follow('value') !== undefined &&
      (word === 'procedure' || (word === 'unique name' && isOfSystemType())));
  return isOwn ? -1n : undefined;
}

export const probe: Probe = {
  commands: ['ikarus', 'vicare'],
  install: 'sudo apt install ikarus',
  program,
  arguments: (file) => ['--r6rs-script', file],
  // Only the banner of an interactive run has the version.
  versionArguments: [],
  ownBits,
};
