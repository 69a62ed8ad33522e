; Vicare's manual fills a vector of three with 10, 20 and 30, by plain C assignment.
; That is safe on every runtime: a fixnum refers to nothing, so it needs no barrier.
(define v (alloc-no-init vector 3))
(raw-store! v 0 10)
(raw-store! v 1 20)
(raw-store! v 2 30)
(gc)
(assert (equal? v '#(10 20 30)))

; On Vicare the length is a fixnum that, read raw, is the size of the data area.
(when-scheme (vicare:64)
  (assert (= (word v 0) 24)))
(show v)
