; Run with --collector mark-compact --heap 64k.
; The program of the last lesson now fits: sliding closes the holes.
(define kept (alloc vector 1))
(repeat 30
  (alloc bytevector 1000)
  (set! kept (alloc vector 2 --fill kept))
  (store! kept 1 (alloc bytevector 1000)))
(define was (address kept))
(define size (deep-size kept))
(gc)
; Objects keep their order, and every reference to them is rewritten.
(assert (< (address kept) was))
(assert (< (address (ref kept 0)) (address kept)))
(assert (= (deep-size kept) size))
(define large (alloc bytevector 8000))
