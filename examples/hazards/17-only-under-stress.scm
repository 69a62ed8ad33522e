; Fails under --stress on: vicare chicken cheney
; Nothing here asks for a collection, so the bug hides until an allocation happens to cause one.
(local head '(1))
(define whole (alloc pair head '(2 3)))
(assert (equal? whole '((1) 2 3)))
