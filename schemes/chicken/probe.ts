import type { Probe } from '../../src/plugin.js';

const program = String.raw`
(import scheme (chicken base) (chicken bitwise) (chicken blob) (chicken condition) (chicken gc) (chicken keyword)
        (chicken locative) (chicken memory) (chicken memory representation) (chicken platform) (chicken port)
        (chicken string) (chicken file) (chicken pathname) (chicken process) (chicken process-context) srfi-4)

(define word-bytes (number-of-bytes (vector 0)))
(define fresh-symbols '())

;; U+DC80 to U+DCFF stand for bytes that are not UTF-8.
(define (text codes)
  (define (bytes code)
    (if (<= #xdc80 code #xdcff)
        (string (integer->char (- code #xdc00)))
        (##sys#char->utf8-string (integer->char code))))
  (string-copy (string-intersperse (map bytes codes) "")))

(define (fresh symbol)
  (set! fresh-symbols (cons symbol fresh-symbols))
  symbol)

(define (interned name)
  (if (##sys#interned-symbol? (string->uninterned-symbol name)) (string->symbol name) (fresh (string->symbol name))))

(define (doubles bits) (blob->f64vector (u64vector->blob (list->u64vector bits))))

;; The interpreter's own closures hold frames, so a closure comes from the compiler that lies beside it.
(define closure-makers '())

(define (compile-closure-makers counts)
  (let* ((directory (create-temporary-directory))
         (source (make-pathname directory "closures.scm"))
         (library (make-pathname directory "closures.so"))
         (interpreter (or (executable-pathname) "csi"))
         (compiler (make-pathname (pathname-directory interpreter)
                                  (string-translate* (pathname-file interpreter) '(("csi" . "csc"))))))
    (define (definition count)
      (let ((names (map gensym (vector->list (make-vector count 'v)))))
        (list 'cons count (list 'lambda names (list 'lambda '() (cons 'list names))))))
    (with-output-to-file source
      (lambda () (write (list 'set! 'closure-makers (cons 'append (list (cons 'list (map definition counts)) 'closure-makers))))))
    (handle-exceptions condition #f
      (system (conc (qs compiler) " -shared " (qs source) " -o " (qs library) " </dev/null >/dev/null 2>&1"))
      (load library))
    (for-each (lambda (ending) (delete-file* (make-pathname directory "closures" ending))) '("scm" "c" "o" "so"))
    (delete-directory directory)))

(define (closure-maker count)
  (unless (assv count closure-makers) (compile-closure-makers (if (< count 4) '(0 1 2 3) (list count))))
  (cond ((assv count closure-makers) => cdr)
        ;; The library was compiled too, and this closes over one value.
        ((= count 1) constantly)
        (else (error "only csc makes such a closure, and it did not run"))))

(define (make kind numbers items)
  (case kind
    ((integer) (car numbers))
    ((ratio) (apply / numbers))
    ((double) (f64vector-ref (doubles numbers) 0))
    ((complex) (apply make-rectangular items))
    ((char) (integer->char (car numbers)))
    ((empty) '())
    ((true) #t)
    ((false) #f)
    ((eof) #!eof)
    ((void) (void))
    ((unbound) (##sys#slot (gensym) 0))
    ((string) (text numbers))
    ((interned) (interned (text numbers)))
    ((keyword) (string->keyword (text numbers)))
    ((uninterned) (fresh (string->uninterned-symbol (text numbers))))
    ((byte) (u8vector->blob (list->u8vector numbers)))
    ((u8) (list->u8vector numbers))
    ((s8) (list->s8vector numbers))
    ((u16) (list->u16vector numbers))
    ((s16) (list->s16vector numbers))
    ((u32) (list->u32vector numbers))
    ((s32) (list->s32vector numbers))
    ((u64) (list->u64vector numbers))
    ((s64) (list->s64vector numbers))
    ((f32) (blob->f32vector (u32vector->blob (list->u32vector numbers))))
    ((f64) (doubles numbers))
    ((pair) (cons 0 0))
    ((vector) (make-vector (length items)))
    ((struct record standard-object) (apply make-record-instance (interned (car items)) (list-tail items (+ 1 (car numbers)))))
    ((weak) (make-weak-locative (car items)))
    ((pointer) (address->pointer (car numbers)))
    ((tagged-pointer) (tag-pointer (address->pointer (car numbers)) (car items)))
    ((closure) (apply (closure-maker (length items)) items))
    ((port) (open-input-string (string)))
    (else (error "it has no such type" kind))))

(define (fill-in object kind numbers items)
  (define (store items slot)
    (unless (null? items)
      (##sys#setslot object slot (car items))
      (store (cdr items) (+ slot 1))))
  (case kind
    ((pair vector) (store items 0))
    ((struct record standard-object) (store (list-tail items (+ 1 (car numbers))) 1))))

(define (build nodes)
  (let ((objects (make-vector (vector-length nodes))))
    (define (arguments i)
      (let ((node (vector-ref nodes i)))
        (list (car node) (cadr node) (map (lambda (index) (vector-ref objects index)) (caddr node)))))
    (set! fresh-symbols '())
    (do ((i (- (vector-length nodes) 1) (- i 1))) ((< i 0)) (vector-set! objects i (apply make (arguments i))))
    (do ((i 0 (+ i 1))) ((= i (vector-length nodes)) objects) (apply fill-in (vector-ref objects i) (arguments i)))))

(define (word-of object) (##sys#peek-unsigned-integer (vector object) 0))
(define (show word) (display " ") (display (number->string word 16)))

(define (address-set size)
  (let ((buckets (make-vector size '())))
    ;; Adds the object, and says whether it was there before.
    (lambda (object)
      (let* ((address (word-of object)) (i (modulo (quotient address word-bytes) size)) (bucket (vector-ref buckets i)))
        (or (memv address bucket) (begin (vector-set! buckets i (cons address bucket)) #f))))))

(define (symbol-block? object) (or (symbol? object) (keyword? object)))

(define (parts object)
  (cond ((symbol-block? object) (list (##sys#slot object 1)))
        ((or (string? object) (blob? object) (flonum? object) (procedure? object)) '())
        (else (do ((i (- (##sys#size object) 1) (- i 1))
                   (found '() (cons (##sys#slot object i) found)))
                  ((< i (if (or (port? object) (pointer? object) (locative? object)) 1 0))
                   found)))))

(define (dump objects)
  (let* ((size (+ 31 (* 2 (vector-length objects)))) (seen? (address-set size)) (fresh? (address-set size)))
    (for-each fresh? fresh-symbols)
    (display "root")
    (show (word-of (vector-ref objects 0)))
    (newline)
    (let loop ((waiting (vector->list objects)))
      (unless (null? waiting)
        (let ((object (car waiting)))
          (if (or (##sys#immediate? object) (seen? object))
              (loop (cdr waiting))
              (let ((words (quotient (+ (number-of-bytes object) word-bytes -1) word-bytes)))
                (display "block")
                (show (word-of object))
                (show (* (+ words 1) word-bytes))
                (display (if (and (symbol? object) (not (fresh? object))) " existing" " fresh"))
                (do ((i -1 (+ i 1))) ((= i words)) (show (##sys#peek-unsigned-integer object i)))
                (newline)
                (loop (append (parts object) (cdr waiting))))))))))

;; Once out of the nursery, objects move only in a major collection, which also breaks the witness.
(define witnessed #f)
(define ballast #f)
(define (dump-unmoved objects room)
  (set! witnessed (vector 0))
  (let ((witness (make-weak-locative witnessed)))
    (gc #f)
    (set! witnessed #f)
    (dump objects)
    (unless (locative->object witness)
      (print "again")
      (set! ballast (make-blob room))
      (gc #t)
      (set! ballast #f)
      (gc #t)
      (dump-unmoved objects (* 2 room)))))

(define (read-counted)
  (do ((left (read) (- left 1)) (found '() (cons (read) found))) ((= left 0) (reverse found))))

(define (read-node)
  (let* ((kind (read)) (numbers (read-counted)))
    (list kind numbers (read-counted))))

(print "layout-probe " (* 8 word-bytes) " CHICKEN " (chicken-version))
(let loop ()
  (flush-output)
  (let ((count (read)))
    (unless (eof-object? count)
      (let ((nodes (make-vector count)))
        (do ((i 0 (+ i 1))) ((= i count)) (vector-set! nodes i (read-node)))
        (handle-exceptions condition
            (print "\nrefused " (get-condition-property condition 'exn 'message "an error"))
          (dump-unmoved (build nodes) (* 64 count))))
      (print "end")
      (loop))))
`;

export const probe: Probe = {
  commands: ['csi', 'chicken-csi'],
  install: 'sudo apt install chicken-bin',
  program,
  // The heap must not shrink again after the probe has made room in it.
  arguments: (file) => ['-:hs0', '-s', file],
  // The model has one stand-in for all the procedures of a port's class.
  ownBits: (_, word, via) => (word === 'C function' || (via === 'class' && word !== 'header') ? -1n : undefined),
};
