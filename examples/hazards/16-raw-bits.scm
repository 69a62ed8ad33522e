; Fails on: vicare chicken cmucl sbcl
; A pointer into the middle of an object is no value, though its tag says that it is.
(define v (alloc vector 8))
(define p (alloc pair v v))
(raw-store! p 1 (+ (word p 1) 16))
(gc)
