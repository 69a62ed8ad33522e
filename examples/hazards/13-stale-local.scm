; Fails on: vicare chicken cheney
; This is 07-root9.scm without the registration. A conservative stack forgives it.
(local type '(timeval tv_sec tv_usec))
(define instance (alloc vector 3))
(gc)
(store! instance 0 type)
