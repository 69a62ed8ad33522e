; A conservative collector cannot tell a C variable from a number, so it must not change it.
; It leaves the object where it is.
(when-scheme (gencgc)
  (local pinned '(1 2))
  (define was (address pinned))
  (gc)
  (assert (= (address pinned) was))
  (assert (equal? pinned '(1 2))))
