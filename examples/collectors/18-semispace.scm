; Run with --collector semispace --heap 64k. It fails on purpose.
; Half the memory stands empty, so that there is always room to copy into.
(define kept (alloc bytevector 20000))
(define was (address kept))
(gc)
(assert (not (= (address kept) was)))
; 40,000 bytes are well under 64k, but more than one half of it.
(define more (alloc bytevector 20000))
