/**
 * The part of a probe that any R6RS system runs alike. The rest defines `version`, `word-of`, `word-at`, `address-of`,
 * `immediate?`, `parts`, `bytes-of`, `size-of`, `existing?`, `hold-still`, `trimmed`, `record`, `set-field!` and `make-other`.
 */
export const R6RS_PROBE = String.raw`
(define (text codes) (list->string (map integer->char codes)))

(define (double bits)
  (let ((bytes (make-bytevector 8)))
    (bytevector-u64-native-set! bytes 0 bits)
    (let ((number (bytevector-ieee-double-native-ref bytes 0)))
      (if (nan? number) +nan.0 number))))

(define record-types '())
(define (record-type make-type name fields)
  (let ((key (map string->symbol (cons name fields))))
    (unless (assoc key record-types) (set! record-types (cons (cons key (make-type (car key) (cdr key))) record-types)))
    (cdr (assoc key record-types))))

(define (closure compile items)
  (let ((names (map (lambda (item) (gensym)) items)))
    (apply (compile (list 'lambda names (list 'lambda '() (cons 'list names)))) items)))

(define (first-of items count) (if (= count 0) '() (cons (car items) (first-of (cdr items) (- count 1)))))

(define (make kind numbers items)
  (case kind
    ((integer ratio) (trimmed (if (null? (cdr numbers)) (car numbers) (apply / numbers))))
    ((double) (double (car numbers)))
    ((complex) (apply make-rectangular items))
    ((char) (integer->char (car numbers)))
    ((empty) '())
    ((true) #t)
    ((false) #f)
    ((eof) (eof-object))
    ((void) (if #f #f))
    ((string) (text numbers))
    ((interned) (string->symbol (text numbers)))
    ((byte) (if (null? numbers) (make-bytevector 0) (u8-list->bytevector numbers)))
    ((pair) (cons 0 0))
    ((vector) (make-vector (length items) 0))
    ((struct record) (record (car items) (first-of (cdr items) (car numbers))))
    (else (make-other kind numbers items))))

(define (fill-in object kind numbers items)
  (define (store set-item! items)
    (do ((items items (cdr items)) (i 0 (+ i 1))) ((null? items)) (set-item! object i (car items))))
  (case kind
    ((pair) (set-car! object (car items)) (set-cdr! object (cadr items)))
    ((vector) (store vector-set! items))
    ((struct record) (store set-field! (list-tail items (+ 1 (car numbers)))))))

(define (build nodes)
  (let ((objects (make-vector (vector-length nodes))))
    (define (arguments i)
      (let ((node (vector-ref nodes i)))
        (list (car node) (cadr node) (map (lambda (index) (vector-ref objects index)) (caddr node)))))
    (do ((i (- (vector-length nodes) 1) (- i 1))) ((< i 0)) (vector-set! objects i (apply make (arguments i))))
    (do ((i 0 (+ i 1))) ((= i (vector-length nodes)) (vector-ref objects 0))
      (apply fill-in (vector-ref objects i) (arguments i)))))

(define (show word) (display " ") (display (number->string word 16)))

(define (dump root)
  (let ((seen (make-eqv-hashtable)))
    (display "root")
    (show (word-of root))
    (newline)
    (let loop ((waiting (list root)))
      (unless (null? waiting)
        (let ((object (car waiting)))
          (if (or (immediate? object) (hashtable-ref seen (word-of object) #f))
              (loop (cdr waiting))
              (begin
                (hashtable-set! seen (word-of object) #t)
                (display "block")
                (show (address-of object))
                (if (size-of object) (show (size-of object)) (display " ?"))
                (display (if (existing? object) " existing" " fresh"))
                (do ((i 0 (+ i 1))) ((>= (* 8 i) (bytes-of object))) (show (word-at object i)))
                (newline)
                (loop (append (parts object) (cdr waiting))))))))))

(define (read-counted)
  (do ((left (read) (- left 1)) (found '() (cons (read) found))) ((= left 0) (reverse found))))

(display (string-append "layout-probe 64 " version "\n"))
(let loop ()
  (flush-output-port (current-output-port))
  (let ((count (read)))
    (unless (eof-object? count)
      (let ((nodes (make-vector count)))
        (do ((i 0 (+ i 1))) ((= i count))
          (let* ((kind (read)) (numbers (read-counted)))
            (vector-set! nodes i (list kind numbers (read-counted)))))
        (guard (failure (#t (display "\nrefused it cannot make that\n")))
          (let ((root (build nodes))) (hold-still (lambda () (dump root))))))
      (display "end\n")
      (loop))))
`;
