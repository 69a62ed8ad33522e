; Run with --collector refcount.
; An object dies at its last reference, with no collection.
(define a (alloc vector 1))
(define b a)
(define watch (alloc weak a))
(drop a)
(assert (not (broken? watch)))
(drop b)
(assert (broken? watch))
; Each half of a cycle keeps the other's count above zero. The report names the leak in a note.
(define ring (alloc vector 1))
(store! ring 0 (alloc vector 1 --fill ring))
(set! watch (alloc weak ring))
(drop ring)
(gc)
(assert (not (broken? watch)))
