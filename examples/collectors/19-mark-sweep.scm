; Run with --collector mark-sweep --heap 64k. It fails on purpose.
; Nothing moves, so the address of a live object stays good.
(define first (alloc vector 1))
(local copy first)
(gc)
(assert (eq? copy first))
; Keep every second block of 1,000 bytes, until the heap is nearly full.
(define kept first)
(repeat 30
  (alloc bytevector 1000)
  (set! kept (alloc vector 2 --fill kept))
  (store! kept 1 (alloc bytevector 1000)))
(gc)
; Half the heap is free, but only in small holes.
(define small (alloc bytevector 900))
(define large (alloc bytevector 8000))
