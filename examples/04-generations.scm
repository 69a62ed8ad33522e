; How soon an object leaves the nursery is each runtime's own choice.
(define x '(1 2))
(assert (= (generation x) 0))
(gc minor)
(when-scheme (vicare chicken) (assert (= (generation x) 1)))

; GENCGC raises the nursery on every second collection.
(when-scheme (gencgc)
  (assert (= (generation x) 0))
  (gc minor)
  (assert (= (generation x) 1)))

(gc)
(print "after a full collection:" (generation x))
