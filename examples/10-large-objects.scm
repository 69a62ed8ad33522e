; Copying a large vector is costly, so most runtimes give it pages of its own.
(define big (alloc vector 20000))
(gc)
(define was (address big))
(gc)
(when-scheme (vicare gencgc) (assert (= (address big) was)))
(when-scheme (chicken cheney) (assert (not (= (address big) was))))
