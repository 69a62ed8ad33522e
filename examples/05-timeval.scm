; Vicare's manual builds a `timeval` in C: allocate the struct, then fill in its fields.
(define now (alloc-no-init struct timeval tv_sec tv_usec))
(raw-store! now 0 86400)
(raw-store! now 1 250000)
(gc)
(assert (= (ref now 1) 250000))
(show now)
