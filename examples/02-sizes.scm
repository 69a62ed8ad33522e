; The same data costs different amounts. `size` is one block, `deep-size` all that it reaches.
(define numbers '(1 2 3))
(print "one pair:" (size numbers))
(print "the list:" (deep-size numbers))
(assert (= (deep-size numbers) (* 3 (size numbers))))

; Only CHICKEN gives a pair a header.
(when-scheme (chicken:64) (assert (= (size numbers) 24)))
(when-scheme (vicare:64 sbcl:64) (assert (= (size numbers) 16)))
(when-scheme (cmucl) (assert (= (size numbers) 8)))
