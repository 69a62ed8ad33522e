;; Damages its own heap through raw pointers in the way that its argument names, writes the bad word's address, and waits.
(import (ikarus) (ikarus system $foreign))

(define-struct session (id name))
(define kind (string->symbol (cadr (command-line))))
(define parts
  (vector (make-vector 10 7) (make-bytevector 23 1) (make-bytevector 23 2) (make-string 20 #\s) (make-vector 40 #t)
          (list 1 2 3) (make-vector 2000 'a)))
(define sessions (let loop ((id 0) (all '())) (if (= id 50000) all (loop (+ id 1) (cons (make-session id (make-string 2)) all)))))
(define (part n) (vector-ref parts n))
(define (address object) (* 16 (pointer-value object)))
(define (poke! at word) (pointer-set-c-long! (integer->pointer at) 0 word) at)
(define (stored word) (poke! (+ (address (part 0)) 24) word))
(define port (open-file-output-port "ready" (file-options no-fail) 'block (native-transcoder)))
(do ((i 0 (+ i 1))) ((= i 3)) (collect))

(define at
  (case kind
    ((none) 0)
    ((unmapped) (stored #x123456789001))
    ((raw) (stored #x1234))
    ((wrong-tag) (stored (+ (address (part 3)) 1)))
    ((middle) (stored (+ (address (part 4)) 32 1)))
    ((barrier) (let ((young (list kind kind))) (poke! (+ (address (part 6)) 24) (+ (address young) 1))))
    ((stale) (let ((old (address (list kind)))) (let ((far (+ old 4000000 1))) (collect) (stored far))))
    ((overrun) (let ((next (max (address (part 1)) (address (part 2)))))
                 (do ((at (- next 24) (+ at 8))) ((> at next) next) (poke! at #x4141414141414141))))
    ((header) (poke! (address (part 4)) #x7777))
    ((huge) (poke! (address (part 0)) (expt 2 40)))
    ((long) (poke! (address (part 0)) (* 8 60)))))
(put-string port (string-append "0x" (string-downcase (number->string at 16))))
(close-port port)
(nanosleep 100 0)
(display (list parts sessions))
