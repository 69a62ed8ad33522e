; Fails on: vicare chicken
; The collector takes whatever a slot holds for a value. The Lisps zero their memory first.
(define v (alloc-no-init vector 3))
(raw-store! v 0 10)
(gc)
