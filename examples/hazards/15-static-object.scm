; Fails on: vicare chicken
; An object outside the heap is not scanned, so it must not point into the heap.
; The Lisps scan their static space.
(define table (static '#(1 2)))
(store! table 0 '(in the heap))
(gc)
(assert (equal? (ref table 0) '(in the heap)))
