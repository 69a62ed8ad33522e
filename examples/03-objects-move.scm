; A copying collector moves what is alive. Roots follow it, and sharing survives.
(define shared '(1 2))
(define both (alloc pair shared shared))
(define was (address shared))
(gc)
(assert (not (= (address shared) was)))
(assert (eq? (ref both 0) (ref both 1)))
(assert (eq? (ref both 0) shared))
