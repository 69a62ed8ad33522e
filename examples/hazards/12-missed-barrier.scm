; Fails on: vicare chicken sbcl:64
; A C assignment has no write barrier. Page protection and Cheney's collector need none.
(define old (alloc vector 2))
(gc) (gc)
(raw-store! old 0 '(young list))
(gc minor)
(assert (equal? (ref old 0) '(young list)))
