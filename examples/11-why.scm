; A leak is an object that something still holds. `why` names the something.
(define cache (alloc vector 4))
(define entry '("forgotten"))
(store! cache 2 (alloc pair 0 entry))
(define watch (alloc weak entry))
(drop entry)
(gc)
(assert (not (broken? watch)))
(why (ref watch 0))
