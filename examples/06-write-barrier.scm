; A minor collection looks at old objects only where the write barrier has noted a store.
(define old (alloc vector 2))
(gc) (gc)
(store! old 0 '(young list))
(gc minor)
(assert (equal? (ref old 0) '(young list)))
