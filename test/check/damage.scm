;; Damages its own heap from C in the way that its argument names, writes the bad word's address to "ready", and waits.
(import (chicken base) (chicken foreign) (chicken gc) (chicken process) (chicken process-context) (chicken file))

(define-record box item)
(define address (foreign-lambda* unsigned-long ((scheme-object x)) "C_return((unsigned long) x);"))
(define poke! (foreign-lambda* void ((unsigned-long at) (unsigned-long word)) "*(C_uword *) at = word;"))
(define peek (foreign-lambda* unsigned-long ((unsigned-long at)) "C_return(*(C_uword *) at);"))
(define fill! (foreign-lambda* void ((scheme-object s) (int byte) (int n)) "memset(C_data_pointer(s), byte, n);"))
(define copy! (foreign-lambda* void ((scheme-object s) (c-string text)) "strcpy(C_data_pointer(s), text);"))
(define store! (foreign-lambda* void ((scheme-object v) (scheme-object x)) "C_set_block_item(v, 2, x);"))
(define resize!
  (foreign-lambda* void ((scheme-object x) (long n)) "C_block_header(x) = C_header_bits(x) | n;"))
;; It allocates nothing, so no collection comes between the damage and the dump.
(define wait
  (foreign-lambda* void ((unsigned-long at) (bool stays))
    "FILE *f = fopen(\"ready\", \"w\"); fprintf(f, \"0x%lx\", at); fclose(f); if (stays) sleep(100);"))

;; A collection copies the parts side by side, in this order.
(define parts
  (vector (make-vector 10 7) (make-string 16 #\s) (make-vector 6 'a) (cons 1 2) (make-box 3) (make-string 200 #\t)
          (list 1 2 3) (make-vector 40 #t) (cons 3 4) (make-vector 6 1) (make-vector 6 2) (make-vector 6 3) (let ((n (list 1))) (lambda () n))))
(define (part n) (vector-ref parts n))
(define (slot n) (+ (address (part 0)) 8 (* 8 n)))
(define kind (string->symbol (car (command-line-arguments))))
(define crashes (pair? (cdr (command-line-arguments))))
(gc #t)
(gc #t)

(define (stored word) (poke! (slot 2) word) (slot 2))
(define (resized n length) (resize! (part n) length) (address (part n)))
;; With a second argument, it goes on into the collector, and waits where that panics.
(foreign-declare "#include <unistd.h>\nstatic void stay(char *message) { sleep(100); }")
(foreign-code "C_panic_hook = stay;")
(wait
 (case kind
   ((none) 0)
   ;; As C_fetch_trace does for get-call-chain: the address of a C string, which need not be aligned.
   ((history) (stored (foreign-value "((unsigned long) \"damage.scm:1: error\" & ~15ul) + 2" unsigned-long)))
   ((unmapped) (stored #x123456789000))
   ((raw) (stored 42))
   ((null) (stored 0))
   ((middle) (stored (+ (address (part 7)) 16)))
   ((middle-of-numbers) (store! (part 2) 0) (poke! (+ (address (part 2)) 24) (+ (address (part 0)) 16)) (+ (address (part 2)) 24))
   ((middle-of-string) (stored (+ (address (part 5)) 8)))
   ((stale) (let ((old (address (part 3)))) (gc #t) (stored old)))
   ((barrier) (store! (part 0) (list kind kind)) (slot 2))
   ((barrier-and-collection) (store! (part 0) (list kind kind)) (gc #f) (slot 2))
   ((overrun) (fill! (part 1) 65 24) (address (part 2)))
   ((long-overrun) (fill! (part 1) 120 150) (address (part 2)))
   ((terminator) (copy! (part 5) (make-string 200 #\u)) (address (part 6)))
   ((header) (poke! (address (part 4)) #xdeadbeefdeadbeef) (address (part 4)))
   ((zero-header) (poke! (address (part 3)) 0) (address (part 3)))
   ((huge) (resized 0 #x7fffffffff))
   ((long) (resized 0 14))
   ((a-little-long) (resized 9 9))
   ((swallow) (resized 9 13))
   ((swallow-dead) (vector-set! parts 10 #f) (gc #f) (resized 9 9))
   ((code) (poke! (+ (address (part 12)) 8) 0) (+ (address (part 12)) 8))
   ((long-string) (resized 1 64))
   ((short) (resized 2 3))
   ((short-numbers) (resized 0 3))
   ((short-string) (resized 5 40) (+ (address (part 5)) 48))
   ((dead) (let ((at (slot 2))) (vector-set! parts 0 #f) (gc #f) (poke! at #x123456789000) at)))
 (not crashes))
(gc #t)
