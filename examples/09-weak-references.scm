; A weak reference follows its target as it moves, and breaks when nothing else holds it.
(define target '(1 2))
(define w (alloc weak target))
(gc)
(assert (eq? (ref w 0) target))
(drop target)
(gc)
(assert (broken? w))
