; A C function that allocates must register the variables that it still needs, as
; Vicare's manual does with pcb->root9. The collector then updates them in place.
(local type '(timeval tv_sec tv_usec))
(with-root type
  (define instance (alloc vector 3))
  (gc))
(store! instance 0 type)
(assert (equal? (ref instance 0) '(timeval tv_sec tv_usec)))
; The manual's own case: ika_struct_alloc still needs the descriptor after it has allocated.
(when-scheme (vicare)
  (local descriptor (alloc struct-type timeval tv_sec tv_usec))
  (with-root descriptor
    (define time (alloc struct descriptor tv_sec=1)))
  (assert (struct? time)))
